-- How did the machine do, year by year?
SELECT year, scheduled_h, downtime_h, availability, failures, mtbf_h, mtbf_low_h, mtbf_high_h, mttr_h
FROM yearly
WHERE level = 'machine'
ORDER BY year
