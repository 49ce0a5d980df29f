"""Each stage reads its tables, calls a floor below, and writes its tables."""
