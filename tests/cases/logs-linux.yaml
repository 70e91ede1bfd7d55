# A log of the Linux scheduler, replayed on every kind of server.
sweep:
  d: [dps, gps, priority, fcfs, srpt, las]
  c: [1, 2]
model:
  discipline: d
  servers: c
  load: 0.85
  log: {file: ../../config/examples/linux-groups.csv, time: start, class: tenant, size: cpu_ms / 1000}
  classes:
    - {name: gold, weight: 1024}
    - {name: bulk, weight: 335}
metrics:
  - mean_sojourn
  - mean_jobs
  - mean_slowdown
  - sojourn_quantile: [0.99]
  - slowdown_quantile: [0.99]
methods: [exact]
