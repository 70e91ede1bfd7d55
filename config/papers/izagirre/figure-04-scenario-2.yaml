# Izagirre, Ayesta and Verloop (2016), figure 4, scenario 2: the interpolation's error by quantile of size. The figure
# plots the largest over the loads.
name: izagirre-figure-04-scenario-2
sweep:
  load: {from: 0.02, to: 0.98, step: 0.02}
model:
  type: dps
  load: load
  classes:
    - {share: 0.415, weight: 1, size: {law: exponential, mean: 2}}
    - {share: 0.585, weight: 3, size: {law: exponential, mean: 1}}
metrics:
  - sojourn_given_size_quantile: [0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99]
methods: [exact, interpolation]
