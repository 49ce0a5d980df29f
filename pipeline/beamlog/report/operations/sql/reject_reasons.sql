SELECT reason, count(*) AS rejects, min_by({'file': file, 'row': row, 'detail': detail}, (file, row)) AS first
FROM rejects
GROUP BY reason
ORDER BY count(*) DESC, reason
