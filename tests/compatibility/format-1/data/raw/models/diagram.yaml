name: Synthetic diagram
mission_h: 1000
year_h: 5000
parts:
  pump: {from_log: Cooling/pump, cost: 1000}
  valve: {failure_rate_per_h: 1.0e-3, mttr_h: 10}
  supply: {mtbf_h: 1980, mttr_h: 20, shared: true}
  tower: {availability: 0.9, reliability: 0.8}
blocks:
  line: {series: [valve, supply]}
  lines: {of: line, count: 3, need: 2}
  sink: {parallel: [tower, tower]}
  plant: {series: [lines, sink, pump]}
top: plant
