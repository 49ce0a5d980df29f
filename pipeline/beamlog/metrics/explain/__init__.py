"""Where a figure comes from: the log's rows, counted again in plain Python, without the metrics' SQL."""
