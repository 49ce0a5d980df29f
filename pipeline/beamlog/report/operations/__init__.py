"""Reports on a study's operation: for a year, a run or a week."""
