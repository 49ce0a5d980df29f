# The log is SYNTHETIC: only its number of failures and their total repair time, per beam line, are SLAC's.
facility: {name: SLAC water-cooled magnets, synthetic: true}
logs:
  - files: data/raw/logs/*.csv
