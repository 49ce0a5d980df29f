# The cooling water of the EIC's RF building 1010. README.md gives the source of each figure.
name: 3×50 %
description: Four towers a train, and three half-size pumps in each bank.
mission_h: 4704  # 28 weeks
year_h: 4704
parts:
  pump: {failure_rate_per_h: 1.83e-5, mttr_h: 180.4}
  gate_valve: {failure_rate_per_h: 1.9e-6, mttr_h: 3.3}
  butterfly_valve: {failure_rate_per_h: 1.2e-6, mttr_h: 1.9}
  filter: {failure_rate_per_h: 3.0e-5, availability: 1}
  tower: {availability: 0.995, reliability: 0.995}
  heat_exchanger: {availability: 1, reliability: 0.986}
blocks:
  tower_line: {series: [tower, butterfly_valve]}
  towers: {of: tower_line, count: 4}
  filters: {of: filter, count: 2, need: 1}
  cooling_line: {series: [pump, butterfly_valve], cost: 64749}
  cooling_pumps: {of: cooling_line, count: 3, need: 2}
  heat_exchangers: {of: heat_exchanger, count: 2}
  deionized_line: {series: [pump, gate_valve], cost: 64749}
  deionized_pumps: {of: deionized_line, count: 3, need: 2}
  train: {series: [towers, filters, cooling_pumps, heat_exchangers, deionized_pumps, gate_valve]}
  both_trains: {of: train, count: 2}
top: both_trains
