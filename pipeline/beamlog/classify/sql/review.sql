-- The entries that are worth a person's look, most downtime first.
WITH wanted AS MATERIALIZED (
    SELECT
        entry_id,
        start_utc,
        coalesce(logged_h, (epoch(end_utc) - epoch(start_utc)) / 3600) AS downtime_h,
        entry.text,
        CASE
            WHEN coalesce(answer.system_source, entry.system_source) = 'none' THEN 'no system'
            WHEN coalesce(answer.component_source, entry.component_source) = 'none' AND $uses_components
                THEN 'no component'
            WHEN is_doubtful THEN 'doubtful'
        END AS why,
        coalesce(answer.system, entry.system) AS current_system,
        coalesce(answer.component, entry.component) AS current_component,
        coalesce(suggested_system, nullif(entry.system, 'unclassified')) AS suggested_system,
        suggested_component,
        other_suggestions,
        file,
        row
    FROM labelled AS entry
    LEFT JOIN answered AS answer ON answer.given_id = entry.given_id AND answer.text = coalesce(entry.text, '')
    WHERE NOT is_excluded AND 'none' IN (entry.system_source, entry.component_source) AND why IS NOT NULL
),
longest AS (
    FROM wanted ORDER BY downtime_h DESC NULLS LAST, start_utc, entry_id LIMIT $count
)
SELECT
    entry_id, strftime(timezone($zone, start_utc), '%Y-%m-%d %H:%M'), round(downtime_h, 3), text, why,
    current_system, current_component, suggested_system, suggested_component,
    NULL AS system, NULL AS component, NULL AS reason,
    other_suggestions, file, row,
    (SELECT count(*) FROM wanted)
FROM longest
ORDER BY downtime_h DESC NULLS LAST, start_utc, entry_id
