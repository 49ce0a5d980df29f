"""A study on disk: its settings, its table schemas, and safe reads and writes."""
