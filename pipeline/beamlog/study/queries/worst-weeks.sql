-- Which weeks of the year were worst, and which system cost most in each?
SELECT
    m.op_week, m.week_start, m.scheduled_h, m.downtime_h, m.availability,
    first(s.system ORDER BY s.attributed_h DESC, s.system) AS main_system
FROM weekly AS m JOIN weekly AS s USING (year, op_week)
WHERE m.level = 'machine' AND s.level = 'system' AND year = getvariable('year') AND m.downtime_h > 0
GROUP BY ALL
ORDER BY m.availability, m.op_week
LIMIT 10
