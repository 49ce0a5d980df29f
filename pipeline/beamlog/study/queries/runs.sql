-- How did each run of the schedule go?
SELECT run, scheduled_h, downtime_h, availability, failures, mtbf_h, mttr_h
FROM by_run JOIN (SELECT run, min(start_utc) AS start_utc FROM slices GROUP BY run) USING (run)
WHERE level = 'machine'
ORDER BY start_utc
