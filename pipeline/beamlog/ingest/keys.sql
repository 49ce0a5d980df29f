-- The id of each row of one export, from its key: the log's own id, else its start, labels and text.
-- Users store these ids in overrides.csv, so this recipe must never change.
SELECT 'e' || left(md5(
    CASE
        -- Spreadsheets drop leading zeros, and pandas adds a decimal.
        WHEN log_id <> '' THEN concat(
            'id|', $format, '|', lower(regexp_replace(log_id, '^0+|\.0$', '', 'g')),
            CASE WHEN $ids_restart THEN '|' || start END
        )
        -- Case and spacing do not count, since programs and people change both when they save a log again.
        ELSE concat(start, '|', replace(replace(replace(replace(
            lower(concat(log_path, log_system, log_component, log_location, '|', text)),
            ' ', ''), chr(10), ''), chr(13), ''), chr(160), ''))
    END
), 15) AS entry_id
FROM (SELECT *, coalesce(written_start_s::VARCHAR, written_start) AS start FROM key_parts)
