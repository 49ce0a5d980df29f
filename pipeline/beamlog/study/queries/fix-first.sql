-- A perfect fix of which component would have won the most hours in the year?
SELECT system, component, sole_h, 100 * sole_h / scheduled_h AS points_won, failures, mttr_h
FROM yearly
WHERE level = 'component' AND year = getvariable('year') AND sole_h > 0
ORDER BY sole_h DESC, system, component
LIMIT 20
