# Izagirre, Ayesta and Verloop (2016), figure 8, scenario 1: the interpolation's error in the mean sojourn times,
# against the load.
name: izagirre-figure-08-scenario-1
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
metrics: [mean_sojourn]
methods: [exact, interpolation]
