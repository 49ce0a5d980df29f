name: Synthetic operations
mission_h: 2000
parts:
  cavity:
    modes:
      quench:
        failure: {law: weibull, scale_h: 300, shape: 1.5, location_h: 1}
        repair: {law: lognormal, median_h: 2, sigma: 0.5}
        fails_in: [beam]
        phase_change: {after: failure, to: recovery}
        crew: shift
      leak:
        mtbf_h: 2000
        repair: {law: hyperexponential, means_h: [1, 20], weights: [0.8, 0.2]}
        spare: seals
  sensor: {mtbf_h: 500, blind: true, inspection: monthly}
  fan: {mtbf_h: 400, repair: {law: fixed, value_h: 5}}
  board: {mtbf_h: 900, mttr_h: 30}
blocks:
  sensors: {of: sensor, count: 2, need: 1}
  fans: {of: fan, count: 2, need: 1, standby: cold}
  crate: {series: [{of: board, count: 2}]}
  machine: {series: [cavity, sensors, fans, crate]}
top: machine
phases:
  beam: {duration_h: 20, next: filling, on_failure: recovery}
  filling: {duration: {law: normal, mean_h: 2, sd_h: 0.2}, next: beam}
  recovery: {duration_h: 3, next: filling}
first_phase: filling
jumps: [{component: fans, status: failed, in_phases: [beam], to: recovery}]
inspections: {monthly: {period_h: 720, duration_h: 2}}
units: {boards: {parts: [board], triggers: [{component: board}], scope: [crate], duration_h: 4}}
crews: {shift: 1}
spares: {seals: {stock: 1, lead_time_h: 100}}
snapshots: [{component: machine, status: failed}]
