-- `operating` is the whole schedule and `counted` its part within `since` and `cutoff`. Both hold
-- windows (start_s, end_s), and the reading of their own clock at each end (from_s, to_s).
CREATE TABLE down AS
WITH targets AS (
    SELECT span.*, coalesce(w.from_s + least(span.start_s, w.end_s) - w.start_s, 0) + lost_s AS target_s
    FROM (FROM entry_spans WHERE lost_s > 0) AS span
    ASOF LEFT JOIN operating AS w ON span.start_s >= w.start_s
),
intervals AS (
    -- Stop once the logged duration's worth of scheduled time is covered.
    SELECT
        entry_id, system, component, location, is_ongoing, targets.start_s,
        least(targets.end_s, w.start_s + target_s - w.from_s) AS end_s
    FROM targets
    ASOF LEFT JOIN operating AS w ON target_s <= w.to_s
    UNION ALL
    SELECT
        entry_id, system, component, location, is_ongoing, start_s,
        CASE WHEN is_ongoing THEN getvariable('record_end_s') ELSE end_s END
    FROM entry_spans
    WHERE lost_s IS NULL
)
SELECT
    i.*,
    coalesce(a.from_s + least(i.start_s, a.end_s) - a.start_s, 0) AS from_s,
    coalesce(b.from_s + least(i.end_s, b.end_s) - b.start_s, 0) AS to_s
FROM (FROM intervals WHERE end_s > start_s) AS i
ASOF LEFT JOIN counted AS a ON i.start_s >= a.start_s
ASOF LEFT JOIN counted AS b ON i.end_s >= b.start_s;

CREATE VIEW new_down_intervals AS
SELECT
    entry_id, system, component, location,
    to_timestamp(start_s) AS start_utc,
    to_timestamp(end_s) AS end_utc,
    from_s / 3600 AS clock_start_h,
    (to_s - from_s) / 3600 AS downtime_h,
    (end_s - start_s - (to_s - from_s)) / 3600 AS outside_h,
    is_ongoing OR end_s > getvariable('first_unrecorded_s') AS is_censored
FROM down;
