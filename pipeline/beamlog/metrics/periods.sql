-- The periods of each table of figures, with their scheduled time and the slices that they hold.
CREATE TABLE weekly_periods AS
SELECT weeks.* EXCLUDE (scheduled_h, is_reached), seconds(scheduled_h) AS scheduled_s, list(slice_id) AS slice_ids
FROM weeks JOIN clock_slices USING (year, op_week)
GROUP BY ALL;

CREATE TABLE monthly_periods AS
SELECT year, month(month_start) AS month, month_start, sum(to_s - from_s)::BIGINT AS scheduled_s, list(slice_id) AS slice_ids
FROM clock_slices JOIN years USING (year)
GROUP BY year, month_start, schedule_form
-- Without a calendar, only downtime shows that a month was scheduled.
HAVING schedule_form <> 'hours' OR bool_or(slice_id IN (SELECT slice_id FROM tallies));

CREATE TABLE yearly_periods AS
SELECT year, seconds(scheduled_h) AS scheduled_s, list(slice_id) AS slice_ids
FROM years JOIN clock_slices USING (year)
GROUP BY ALL;

CREATE TABLE by_run_periods AS
SELECT run, sum(to_s - from_s)::BIGINT AS scheduled_s, list(slice_id) AS slice_ids
FROM clock_slices
WHERE run IS NOT NULL
GROUP BY run;

CREATE TABLE overall_periods AS
SELECT sum(scheduled_s)::BIGINT AS scheduled_s, flatten(list(slice_ids)) AS slice_ids FROM yearly_periods;
