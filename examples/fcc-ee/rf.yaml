# The RF system of the FCC-ee in its Z mode. modes.csv holds the other modes.
# Figures: Blaszkiewicz et al., "AvailSim4: Open Source Framework For Availability And Reliability
# Simulations", section 5, tables 1 and 2. README.md lists what had to be assumed.
name: Z
mission_h: 4440  # 185 days of physics

parts:
  cavity:
    modes:
      short_fault:  # reset from the control room
        mtbf_h: 2476
        mttr_h: 0.22
        fails_in: &powered [set_up, fill, adjust, physics, burn_off]
      long_fault:  # someone has to go into the tunnel
        mtbf_h: 3594
        repair: {law: weibull, scale_h: 1.94, shape: 1.35, location_h: 1.75}
        fails_in: *powered
        repair_in: down

blocks:
  main_ring: {of: cavity, count: 112, need: 112}
  injector: {of: cavity, count: 24, need: 24}
  rf: {series: [main_ring, injector]}
top: rf

phases:
  set_up: {duration_h: 0.16666667, next: fill}  # 10 minutes
  fill: {duration_h: 0.08333333, next: adjust}  # 5 minutes
  adjust: {duration_h: 0.16666667, next: physics}  # 10 minutes
  physics: {}
  burn_off: {duration_h: 1, next: down}
  down: {}
first_phase: set_up

jumps:
  - {component: main_ring, status: [failed, under_repair], in_phases: *powered, to: down}
  - {component: injector, status: [failed, under_repair], in_phases: [set_up, fill, adjust], to: down}
  - {component: injector, status: [failed, under_repair], in_phases: physics, to: burn_off}
  - {component: injector, status: [running, degraded], in_phases: burn_off, to: physics}
  - {component: rf, status: running, in_phases: down, to: set_up}
