-- The entries and the rescued rejects, with the overrides' times and with their labels as typed.
CREATE TABLE fixed AS
WITH logged AS (
    FROM entries SEMI JOIN fixes USING (entry_id)
    UNION ALL BY NAME
    SELECT * EXCLUDE (reason, detail, cells)
    FROM rejects SEMI JOIN (FROM fixes WHERE is_rescued) USING (entry_id, file, row)
)
SELECT
    logged.* EXCLUDE (start_utc, end_utc, logged_h, is_open, is_ongoing),
    fixes.* EXCLUDE (entry_id, file, row, is_rescued)
FROM logged JOIN fixes USING (entry_id);

CREATE VIEW corrected AS
SELECT *, false AS is_excluded FROM entries ANTI JOIN fixed USING (entry_id)
UNION ALL BY NAME
FROM fixed;
