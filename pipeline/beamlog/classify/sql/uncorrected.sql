-- What corrected.sql gives where no override applies, without the cost of looking up every id.
CREATE VIEW corrected AS
SELECT
    *,
    false AS is_excluded,
    NULL::VARCHAR AS override_system,
    NULL::VARCHAR AS override_component,
    NULL::VARCHAR AS override_location
FROM entries
