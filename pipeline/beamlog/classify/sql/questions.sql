CREATE VIEW labelled AS
SELECT
    entry.* EXCLUDE (override_system, override_component, override_location),
    labels.* EXCLUDE (
        log_path, log_system, log_component, log_location, override_system, override_component, override_location
    )
FROM corrected AS entry
JOIN label_sets AS labels
    ON entry.log_path IS NOT DISTINCT FROM labels.log_path
    AND entry.log_system IS NOT DISTINCT FROM labels.log_system
    AND entry.log_component IS NOT DISTINCT FROM labels.log_component
    AND entry.log_location IS NOT DISTINCT FROM labels.log_location
    AND entry.override_system IS NOT DISTINCT FROM labels.override_system
    AND entry.override_component IS NOT DISTINCT FROM labels.override_component
    AND entry.override_location IS NOT DISTINCT FROM labels.override_location;

-- Entries with the same given labels and the same comment get the same answer.
CREATE TABLE questions AS
SELECT row_number() OVER () - 1 AS question_id, *
FROM (SELECT DISTINCT given_id, coalesce(text, '') AS text FROM labelled WHERE is_asked);

CREATE TABLE answers (
    question_id BIGINT,
    system VARCHAR, system_source VARCHAR, system_confidence DOUBLE,
    component VARCHAR, component_source VARCHAR, component_confidence DOUBLE,
    is_doubtful BOOLEAN,
    suggested_system VARCHAR, suggested_component VARCHAR, other_suggestions VARCHAR
);

CREATE VIEW answered AS FROM questions JOIN answers USING (question_id);

SELECT count(*) FROM questions;
