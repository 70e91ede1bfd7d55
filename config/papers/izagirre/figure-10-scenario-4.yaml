# Izagirre, Ayesta and Verloop (2016), figure 10, scenario 4: the interpolation's error in the mean sojourn times
# against the first weight. The figure plots the largest over the loads.
name: izagirre-figure-10-scenario-4
sweep:
  g1: [1e-9, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999999999]
  load: {from: 0.02, to: 0.98, step: 0.02}
model:
  type: dps
  load: load
  classes:
    - {share: 7/12, weight: g1, size: {law: hyperexponential, probabilities: [10/21, 5/21, 6/21], means: [3.5, 2, 5]}}
    - {share: 5/12, weight: 1 - g1, size: {law: hyperexponential, probabilities: [4/15, 8/15, 3/15], means: [10, 15, 20]}}
metrics: [mean_sojourn]
methods: [exact, interpolation]
