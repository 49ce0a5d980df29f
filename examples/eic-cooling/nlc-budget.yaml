# The budget of the Next Linear Collider, as the note quotes it in Figure 23.
name: NLC availability budget
year_h: 6480
parts:
  power_supplies: {availability: 0.975}
  magnets: {availability: 0.975}
  rf: {availability: 0.95}
  motors: {availability: 0.975}
  bpms: {availability: 0.99}
  controls: {availability: 0.985}
  utilities: {availability: 0.995}
  miscellaneous: {availability: 0.995}
blocks:
  collider:
    series: [power_supplies, magnets, rf, motors, bpms, controls, utilities, miscellaneous]
top: collider
