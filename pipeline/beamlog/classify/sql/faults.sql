SELECT
    entry.* EXCLUDE (
        given_id, is_asked, was_system, was_component, was_location,
        system, system_source, component, component_source
    ),
    coalesce(answer.system, entry.system) AS system,
    coalesce(answer.system_source, entry.system_source) AS system_source,
    CASE WHEN entry.system_source <> 'none' THEN 1 ELSE answer.system_confidence END AS system_confidence,
    coalesce(answer.component, entry.component) AS component,
    coalesce(answer.component_source, entry.component_source) AS component_source,
    CASE WHEN entry.component_source <> 'none' THEN 1 ELSE answer.component_confidence END AS component_confidence
FROM labelled AS entry
LEFT JOIN answered AS answer ON answer.given_id = entry.given_id AND answer.text = coalesce(entry.text, '')
