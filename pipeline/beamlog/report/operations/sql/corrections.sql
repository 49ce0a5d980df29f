-- Those of the period come first.
SELECT *, local_time(start_utc) AS start
FROM corrections
ORDER BY
    coalesce(start_utc >= getvariable('report_from') AND start_utc < getvariable('report_until'), false) DESC,
    start_utc, override_row, change
LIMIT $most
