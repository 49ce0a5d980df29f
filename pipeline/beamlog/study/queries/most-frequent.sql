-- Which components failed most often in the year?
SELECT system, component, failures, trips, mtbf_h, mttr_h, downtime_h
FROM yearly
WHERE level = 'component' AND year = getvariable('year') AND failures + trips > 0
ORDER BY failures + trips DESC, system, component
LIMIT 20
