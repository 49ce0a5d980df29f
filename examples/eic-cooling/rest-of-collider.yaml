# The sample collider of the note's Figure 24.
name: The collider without its utilities
year_h: 4704
parts:
  power_supplies: {availability: 0.976}
  magnets: {availability: 0.976}
  rf: {availability: 0.952}
  motors: {availability: 0.976}
  bpms: {availability: 0.99}
  controls: {availability: 0.985}
  miscellaneous: {availability: 0.995}
blocks:
  collider:
    series: [power_supplies, magnets, rf, motors, bpms, controls, miscellaneous]
top: collider
