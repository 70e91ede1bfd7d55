# The size of a thread pool on four cores. Too few threads leave short requests in line behind long ones.
# Beyond a few dozen, more change nothing. Times are in milliseconds.
sweep:
  threads: [4, 6, 8, 12, 16, 32, 64]
model:
  servers: 4
  concurrency: threads
  load: 0.7
  classes:
    - {name: lookups, share: 0.95, size: {law: lognormal, mean: 5, scv: 1}}
    - {name: exports, share: 0.05, size: {law: lognormal, mean: 100, scv: 1}}
metrics: [mean_sojourn, p99]
methods: [simulation]
simulation: {precision: 0.05}
