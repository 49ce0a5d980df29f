SELECT
    entry_id,
    file,
    row,
    start_utc,
    end_utc,
    logged_s / 3600 AS logged_h,
    end_utc IS NULL AND logged_s IS NULL AS is_open,
    is_open AND are_open_ongoing AS is_ongoing,
    nullif(COLUMNS('^(text|log_.*|severity|impact|flags|extra_.*)$'), '')
FROM log_rows
WHERE is_accepted
