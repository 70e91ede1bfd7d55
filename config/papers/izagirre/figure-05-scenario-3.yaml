# Izagirre, Ayesta and Verloop (2016), figure 5, scenario 3: the sojourn time of a job of size 1, and its interpolation,
# against the first weight.
name: izagirre-figure-05-scenario-3
sweep:
  g1: {from: 0.02, to: 0.98, step: 0.02}
model:
  type: dps
  classes:
    - {rate: 0.2, weight: g1, size: {law: exponential, mean: 2}}
    - {rate: 0.3, weight: 1 - g1, size: {law: exponential, mean: 1}}
metrics:
  - sojourn_given_size: [1]
methods: [exact, interpolation]
