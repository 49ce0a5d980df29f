-- What happened in the year's last scheduled week that the log has reached?
SELECT week_start, level, system, scheduled_h, attributed_h, availability, failures
FROM weekly
WHERE year = getvariable('year')
    AND op_week = (SELECT max(op_week) FROM weeks WHERE year = getvariable('year') AND is_reached)
    AND (level = 'machine' OR (level = 'system' AND downtime_h > 0))
ORDER BY level, attributed_h DESC, system
