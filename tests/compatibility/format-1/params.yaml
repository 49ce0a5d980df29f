# A SYNTHETIC study that sets every key of table format 1. Never change this folder.
facility: {name: Synthetic ring, timezone: Europe/Zurich, goal: 0.95, synthetic: true}
logs:
  - files: data/raw/logs/*.csv
    format: auto
    sheet: null
    columns:
      start: [Day, Time]
      end: Cleared
      duration: Lost
      id: []
      path: []
      system: System
      component: Part
      location: Sector
      text: Comment
      severity: []
      impact: []
    duration_unit: min
    date_order: dmy
    date_system: 1900
    decimal_mark: "."
    encoding: utf-8
    keep: {Mode: [Users]}
    open_entries: unknown
    max_unreadable: 0.2
classify: {taxonomy: data/raw/taxonomy.yaml, overrides: data/raw/overrides.csv, precision: 0.9}
schedule:
  file: data/raw/schedule.csv
  sheet: null
  date_order: ymd
  operating_modes: [Physics]
  year_start: "01-01"
  week_start: monday
  since: 2020-12-28
  cutoff: 2021-01-09 00:00
metrics:
  downtime: logged
  mtbf: uptime
  merge_gap_min: 10
  trip_min: 5
  confidence: 0.9
  inventory: data/raw/inventory.csv
report: {years: [2021]}
