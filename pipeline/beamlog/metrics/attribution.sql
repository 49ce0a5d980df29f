-- Each down moment is charged to the entry that began first among those down then. Equal starts share equally.

-- An entry claims what is left of it once all that began before it have ended.
-- `in_order` holds the machine's entries by their start.
CREATE TABLE claims AS
WITH reached AS (SELECT *, max(to_s) OVER (ROWS UNBOUNDED PRECEDING) AS reached_to_s FROM in_order),
at_each_start AS (
    SELECT *, CASE WHEN start_s > lag(start_s) OVER () THEN lag(reached_to_s) OVER () END AS taken_to_s FROM reached
),
whole AS (
    SELECT component_id, greatest(from_s, max(taken_to_s) OVER (ROWS UNBOUNDED PRECEDING)) AS from_s, to_s
    FROM at_each_start
)
SELECT component_id, slice_id, from_s, to_s FROM sliced('whole');

-- Claims overlap only if their entries began together, and then they have the same from_s.
CREATE TABLE attributed AS
WITH contested AS MATERIALIZED (SELECT from_s FROM claims GROUP BY from_s HAVING count(*) > 1),
steps AS (
    -- Rivals drop out one by one. Each step is shared by those that are still down.
    SELECT
        *,
        (to_s - lag(to_s, 1, from_s) OVER rivals) * 1_000_000_000
            // count(*) OVER (rivals ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS step_ns
    FROM claims SEMI JOIN contested USING (from_s)
    WINDOW rivals AS (PARTITION BY from_s ORDER BY to_s)
),
shares AS (
    SELECT component_id, slice_id, sum(step_ns) OVER (PARTITION BY from_s ORDER BY to_s) AS share_ns FROM steps
    UNION ALL
    SELECT component_id, slice_id, (to_s - from_s) * 1_000_000_000 FROM claims ANTI JOIN contested USING (from_s)
)
SELECT component_id, slice_id, sum(share_ns) AS attributed_ns FROM shares GROUP BY ALL;

INSERT INTO tallies BY NAME
SELECT unnest([system_id, component_id]) AS group_id, slice_id, attributed_ns
FROM attributed JOIN memberships USING (component_id);

-- The machine has no rival on its level.
UPDATE tallies SET sole_s = downtime_s, attributed_ns = downtime_s * 1_000_000_000
WHERE group_id = (SELECT group_id FROM groups WHERE level = 'machine');
