# Web requests share a server with API calls that may come in bursts.
# Across load, weight and batch law: how long do jobs take, and where do the approximations mislead?
sweep:
  load: [0.3, 0.5, 0.7, 0.9]
  w: {from: 0.25, to: 16, count: 4, scale: log}
  burst:
    single: {law: fixed, size: 1}
    bursty: {law: geometric, mean: 4}
    rare-flood: {law: table, sizes: [1, 20], probabilities: [0.95, 0.05]}
model:
  type: dps
  load: load
  classes:
    - {name: web, share: 0.415, weight: 1, size: {law: exponential, mean: 2}}
    - {name: api, share: 0.585, weight: w, size: {law: exponential, mean: 1}, batch: burst}
metrics: [mean_sojourn]
methods: [exact, interpolation, heavy_traffic, simulation]
