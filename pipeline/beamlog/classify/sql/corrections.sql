WITH logged AS (
    SELECT entry_id, was_system, was_component, was_location
    FROM (FROM keyed SEMI JOIN changes USING (entry_id))
    JOIN logged_labels USING (label_key)
)
SELECT
    entry_id,
    change,
    CASE change
        WHEN 'system' THEN was_system WHEN 'component' THEN was_component WHEN 'location' THEN was_location
        ELSE was
    END AS was,
    CASE change
        WHEN 'system' THEN system WHEN 'component' THEN component WHEN 'location' THEN location
        ELSE now
    END AS now,
    changes.reason,
    override_row,
    file,
    row,
    start_utc
FROM changes
LEFT JOIN logged USING (entry_id)
LEFT JOIN (FROM faults SEMI JOIN changes USING (entry_id)) USING (entry_id)
