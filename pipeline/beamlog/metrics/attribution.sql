-- Each down moment is charged to the entry that began first among those down then. Equal starts share equally.
CREATE TABLE attributed AS
WITH claims AS (
    -- An entry claims what is left of it once all that began before it have ended.
    SELECT
        component_id, start_s, to_s,
        greatest(from_s, max(to_s) OVER (ORDER BY start_s RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING))
            AS from_s
    FROM down
),
steps AS (
    -- Claims with one start drop out one by one. Each step is shared by those that are still down.
    SELECT
        component_id, slice_id, day, start_s, to_s,
        (to_s - lag(to_s, 1, from_s) OVER rivals) * 1_000_000_000
            // count(*) OVER (rivals ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS share_ns
    FROM sliced('claims')
    WINDOW rivals AS (PARTITION BY slice_id, day, start_s ORDER BY to_s)
),
shares AS (
    SELECT component_id, slice_id, sum(share_ns) OVER (PARTITION BY slice_id, day, start_s ORDER BY to_s) AS share_ns
    FROM steps
)
SELECT component_id, slice_id, sum(share_ns) AS attributed_ns FROM shares GROUP BY ALL;

INSERT INTO tallies BY NAME
SELECT unnest([system_id, component_id]) AS group_id, slice_id, attributed_ns
FROM attributed JOIN memberships USING (component_id);

-- The machine has no rival on its level.
UPDATE tallies SET sole_s = downtime_s, attributed_ns = downtime_s * 1_000_000_000
WHERE group_id = (SELECT group_id FROM groups WHERE level = 'machine');
