-- Labelled entries to learn from. The hash makes the choice the same in every run and for any order of rows.
SELECT given_id, coalesce(text, '')
FROM labelled
JOIN shares USING (given_id)
WHERE NOT is_excluded
    AND (hash(entry_id) % 1000000 < share * 1000000 OR 'override' IN (system_source, component_source))
ORDER BY start_utc, entry_id
