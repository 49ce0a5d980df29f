-- Merge the down intervals of each group of one level into outages, and tally them.

-- Each entry keeps only the time that no earlier entry of its group covers, so a group's rows never overlap.
CREATE OR REPLACE TABLE covers AS
WITH entries AS (
    SELECT
        CASE getvariable('level')
            WHEN 'machine' THEN machine_id WHEN 'system' THEN system_id ELSE component_id
        END AS group_id,
        start_s, end_s, from_s, to_s, is_censored
    FROM down
),
reached AS (
    SELECT *, start_s - max(end_s) OVER earlier AS gap_s, max(to_s) OVER earlier AS covered_to_s
    FROM entries
    WINDOW earlier AS (PARTITION BY group_id ORDER BY start_s ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)
SELECT
    group_id, start_s, end_s, is_censored,
    least(greatest(from_s, covered_to_s), to_s) AS from_s,
    to_s,
    max(start_s) FILTER (gap_s IS NULL OR (gap_s > 0 AND gap_s >= getvariable('merge_gap_s')))
        OVER (PARTITION BY group_id ORDER BY start_s) AS outage_start_s
FROM reached;

CREATE OR REPLACE TABLE level_outages AS
WITH merged AS (
    SELECT
        group_id,
        outage_start_s AS start_s,
        max(covers.end_s) AS end_s,
        min(covers.from_s) FILTER (covers.to_s > covers.from_s) AS from_s,
        max(covers.to_s) FILTER (covers.to_s > covers.from_s) AS to_s,
        sum(covers.to_s - covers.from_s) AS downtime_s,
        count(*) AS entries,
        bool_or(is_censored) AS is_censored
    FROM covers
    GROUP BY group_id, outage_start_s
)
-- An outage belongs to the slice of its first scheduled moment. One that has none counts nowhere.
SELECT merged.*, downtime_s < getvariable('trip_s') AS is_trip, d.slice_id
FROM merged
JOIN slice_days AS d ON day_of(merged.from_s) = d.day AND merged.from_s >= d.from_s AND merged.from_s < d.to_s;

INSERT INTO all_outages BY NAME FROM level_outages;

INSERT INTO tallies BY NAME
SELECT group_id, slice_id, count(*) FILTER (NOT is_trip) AS failures, count(*) FILTER (is_trip) AS trips
FROM level_outages
GROUP BY ALL;

INSERT INTO tallies BY NAME
SELECT group_id, slice_id, sum(to_s - from_s) AS downtime_s FROM sliced('covers') GROUP BY ALL;

INSERT INTO tallies BY NAME
WITH trip_covers AS (
    SELECT covers.*
    FROM covers SEMI JOIN (FROM level_outages WHERE is_trip) AS trips
        ON covers.group_id = trips.group_id AND outage_start_s = trips.start_s
)
SELECT group_id, slice_id, sum(to_s - from_s) AS trip_s FROM sliced('trip_covers') GROUP BY ALL;
