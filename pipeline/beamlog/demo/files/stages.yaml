stages:
  rbd:
    cmd: beamlog rbd data/raw/models/larger-ring.yaml --pdf reports/larger-ring.pdf
    deps:
      - .beamlog/installed
      - data/raw/models/larger-ring.yaml
      - data/processed/fleet.parquet
      - data/processed/outages.parquet
      - data/processed/overall.parquet
      - data/processed/receipts/schedule.json
      - data/processed/receipts/metrics.json
    outs:
      - reports/larger-ring.pdf: {persist: true}
  rbd-compare:
    cmd: >-
      beamlog rbd-compare data/raw/models/cooling-n.yaml data/raw/models/cooling-n-plus-1.yaml
      --rest 0.87 --downtime-rate 25000 --pdf reports/cooling-comparison.pdf
    deps:
      - .beamlog/installed
      - data/raw/models/cooling-n.yaml
      - data/raw/models/cooling-n-plus-1.yaml
    outs:
      - reports/cooling-comparison.pdf: {persist: true}
  rbd-optimize:
    cmd: beamlog rbd-optimize data/raw/models/cooling-n.yaml --goal 0.999 --pdf reports/cooling-redundancy.pdf
    deps:
      - .beamlog/installed
      - data/raw/models/cooling-n.yaml
    outs:
      - reports/cooling-redundancy.pdf: {persist: true}
  fmea:
    cmd: >-
      beamlog fmea data/raw/fmea.csv --detect-rate 80 --fix-rate 140 --delay-rate 40
      --downtime-rate 25000 --downtime-rate 10000 --downtime-rate 50000 --pdf reports/fmea.pdf
    deps:
      - .beamlog/installed
      - data/raw/fmea.csv
    outs:
      - reports/fmea.pdf: {persist: true}
