-- The machine and the systems whose failure rate is not steady.
SELECT coalesce(system, 'the machine') AS name, verdict
FROM trends
WHERE level <> 'component' AND verdict IN ('worsening', 'improving')
ORDER BY system NULLS FIRST
