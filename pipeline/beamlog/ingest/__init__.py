"""From the files of an operator log to entries and rejects. `logs.read_logs` is the way in."""
