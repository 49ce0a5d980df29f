name: NLC magnets
description: The paper's own figures, so this model needs no study.
year_h: 6480
parts:
  water_cooled_magnet: {mtbf_h: 1148331, mttr_h: 10.025}
  solid_wire_magnets: {availability: 0.9988}  # all 2202 together
blocks:
  water_cooled_magnets: {of: water_cooled_magnet, count: 4965}
  magnets: {series: [water_cooled_magnets, solid_wire_magnets]}
top: magnets
