name: NLC water-cooled magnets
description: If they failed and were repaired as SLAC's were from 1997 to 2001.
mission_h: 6480
year_h: 6480  # nine months
parts:
  magnet: {from_log: Magnets/water-cooled magnet}
blocks:
  magnets: {of: magnet, count: 4965}
top: magnets
