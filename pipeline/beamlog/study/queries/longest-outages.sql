-- What were the year's longest outages, and what did the operators write about their longest entry?
WITH longest AS (
    FROM outages WHERE level = 'machine' AND year = getvariable('year') ORDER BY downtime_h DESC, start_utc LIMIT 20
)
SELECT o.start_utc AS start, o.downtime_h, o.entries, f.system, f.component, f.text
FROM longest AS o
JOIN down_intervals AS d ON d.start_utc >= o.start_utc AND d.start_utc < o.end_utc
JOIN faults AS f USING (entry_id)
QUALIFY row_number() OVER (PARTITION BY o.start_utc ORDER BY d.downtime_h DESC, entry_id) = 1
ORDER BY o.downtime_h DESC, o.start_utc
