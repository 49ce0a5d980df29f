-- Which systems got worse or better since the year before, in hours lost per 1000 scheduled?
WITH rates AS (
    SELECT
        system, year,
        lag(year) OVER by_year AS year_before,
        1000 * attributed_h / scheduled_h AS lost_per_1000_h,
        lag(1000 * attributed_h / scheduled_h) OVER by_year AS lost_before
    FROM yearly
    WHERE level = 'system'
    WINDOW by_year AS (PARTITION BY system ORDER BY year)
)
SELECT *, lost_per_1000_h - lost_before AS change
FROM rates
WHERE year = getvariable('year')
ORDER BY change DESC, system
