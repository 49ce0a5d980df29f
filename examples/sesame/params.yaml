# The trip log of the SESAME synchrotron. README.md says where the workbook is published.
facility: {name: SESAME, timezone: Asia/Amman}
logs:
  - files: data/raw/logs/*.xlsx
    sheet: Trip Analysis
    columns:
      start: Start Time
      end: End Time
      duration: Break Down Time
      system: System
      component: Trip Category
      text: Trip Description
    duration_unit: min
    keep: {Machine Mode: [User Time, Injection]}  # the trips that cost the users beam
metrics:
  downtime: logged  # a fault that stood over a weekend counts only with its user hours
report: {years: all}
