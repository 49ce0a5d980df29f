-- Which systems cost the most time in the year?
SELECT system, attributed_h, attributed_h / nullif(sum(attributed_h) OVER (), 0) AS share, failures, mttr_h
FROM yearly
WHERE level = 'system' AND year = getvariable('year')
ORDER BY attributed_h DESC, system
