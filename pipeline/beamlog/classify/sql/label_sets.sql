-- Each combination of label cells. Even a very long log has few.
SELECT
    log_path, log_system, log_component, log_location,
    override_system, override_component, override_location,
    count(*)
FROM corrected
GROUP BY ALL
ORDER BY ALL
