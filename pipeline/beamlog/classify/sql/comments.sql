-- The comments of some entries from all over the log, whatever the order of its rows.
SELECT text FROM corrected WHERE text IS NOT NULL ORDER BY hash(entry_id), entry_id LIMIT $count
