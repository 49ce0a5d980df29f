-- The longest outages of the machine and of each system that reach into the period.
WITH marks AS (
    SELECT
        system, count(*) AS outages,
        max_by([outage.start_utc, outage.end_utc], (downtime_h, outage.start_utc), $most) AS spans
    FROM (FROM outages WHERE level <> 'component' AND end_utc > getvariable('report_from')
          AND start_utc < getvariable('report_until')) AS outage
    ASOF JOIN period_slices AS slice ON outage.end_utc > slice.start_utc
    WHERE slice.end_utc > outage.start_utc
    GROUP BY system
)
SELECT system, outages, local_time(span[1]) AS start, local_time(span[2]) AS "end"
FROM (SELECT system, outages, unnest(spans) AS span FROM marks)
ORDER BY ALL
