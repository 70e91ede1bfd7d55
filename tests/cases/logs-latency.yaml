# Sizes recovered from latencies. At w = 1024 and no cap, the measured latencies come back.
sweep:
  w: [335, 1024, 4000]
  k: [4, 1000]
model:
  discipline: gps
  concurrency: k
  log:
    file: ../../config/examples/linux-groups.csv
    time: start
    class: tenant
    latency: latency_ms / 1000
    measured_on: {discipline: gps, weights: {gold: 1024, bulk: 335}}
  classes:
    - {name: gold, weight: w}
    - {name: bulk, weight: 335}
metrics:
  - mean_sojourn
  - sojourn_quantile: [0.99]
methods: [exact]
