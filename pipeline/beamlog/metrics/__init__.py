"""Availability, MTBF and MTTR of every group in every period. `figures.sql` holds the definitions."""
