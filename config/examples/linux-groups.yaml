# A log of the Linux scheduler: 2,049 jobs in two cgroups, replayed under group weights (gps) and job weights (dps).
# The measured latencies of gold have a mean of 74.6 ms and a p99 of 444 ms. Results are in seconds.
sweep:
  weighing: [gps, dps]
model:
  discipline: weighing
  log: {file: linux-groups.csv, time: start, class: tenant, size: cpu_ms / 1000}
  classes:
    - {name: gold, weight: 1024}
    - {name: bulk, weight: 335}
metrics: [mean_sojourn, p99]
methods: [exact, poisson]
