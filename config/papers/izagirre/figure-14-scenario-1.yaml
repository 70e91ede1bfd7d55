# Izagirre, Ayesta and Verloop (2016), figure 14, scenario 1: light traffic of orders 1 and 2 at three quantiles of
# size. The figure plots the difference of their errors.
name: izagirre-figure-14-scenario-1
sweep:
  load: {from: 0.02, to: 0.98, step: 0.02}
model:
  type: dps
  load: load
  classes:
    - {share: 10/36, weight: 30, size: {law: exponential, mean: 2}}
    - {share: 5/36, weight: 25, size: {law: exponential, mean: 5}}
    - {share: 8/36, weight: 20, size: {law: exponential, mean: 7}}
    - {share: 13/36, weight: 10, size: {law: exponential, mean: 10}}
metrics:
  - sojourn_given_size_quantile: [0.01, 0.5, 0.99]
methods: [exact, light_traffic_1, light_traffic_2]
