-- Each entry from its start to its end, or to start + duration where that is later or there is no end.
-- `lost_s` is set where the duration says that less beam time was lost than the span may cover.
CREATE VIEW entry_spans AS
WITH timed AS (
    SELECT
        entry_id, system, component, location, is_ongoing,
        epoch_us(start_utc) // 1_000_000 AS start_s,
        epoch_us(end_utc) // 1_000_000 AS logged_end_s,
        round(logged_h * 3600)::BIGINT AS logged_s
    FROM faults
    WHERE NOT is_excluded
),
judged AS (
    SELECT
        *,
        logged_end_s IS NOT NULL AND (
            logged_s IS NULL
            OR getvariable('downtime') = 'elapsed'
            -- A duration within a minute of end - start is only rounded.
            OR (logged_s > 0 AND abs(logged_end_s - start_s - logged_s) < 60)
        ) AS end_stands
    FROM timed
)
SELECT
    entry_id, system, component, location, is_ongoing, start_s,
    -- `greatest` passes over nulls, so an open entry ends where it starts.
    CASE WHEN end_stands THEN logged_end_s ELSE greatest(start_s, logged_end_s, start_s + logged_s) END AS end_s,
    CASE WHEN NOT end_stands AND start_s + logged_s < logged_end_s THEN logged_s END AS lost_s
FROM judged;

-- The days on which entries begin: enough to tell what the log spans, and where it is silent.
CREATE TABLE logged_days AS
SELECT
    min(start_s) AS first_s,
    max(end_s) AS latest_s,
    max(greatest(start_s, end_s - 1)) AS last_second_s,
    count(*) AS entries
FROM entry_spans
GROUP BY start_s // 86400
ORDER BY first_s;
