SELECT
    file,
    row,
    reason,
    detail,
    cells,
    CASE WHEN reason NOT IN ('header', 'total', 'note') THEN entry_id END AS entry_id,
    start_utc,
    end_utc,
    CASE WHEN logged_s >= 0 THEN logged_s / 3600 END AS logged_h,
    nullif(COLUMNS('^(text|log_.*|severity|impact|flags)$'), '')
FROM rejected_rows
