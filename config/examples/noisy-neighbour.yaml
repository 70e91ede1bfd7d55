# A quiet tenant beside a noisy one, under weights for each job (dps) and for each tenant (gps).
# A cgroup weighs the tenant, so the quiet one keeps its half of the core even when its neighbour is overloaded.
sweep:
  noise: [0.2, 0.4, 0.6, 0.7, 0.8, 1.2]
  weighing: [dps, gps]
model:
  discipline: weighing
  classes:
    - {name: noisy, load: noise, size: {law: exponential, mean: 1}}
    - {name: quiet, load: 0.1, size: {law: exponential, mean: 1}}
metrics: [mean_sojourn, p99]
methods: [exact]
