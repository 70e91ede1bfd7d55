# Izagirre, Ayesta and Verloop (2016), figure 17, scenario 4: the error of the interpolation of order 3 at three
# quantiles of size, beside that of order 2.
name: izagirre-figure-17-scenario-4
sweep:
  load: {from: 0.02, to: 0.98, step: 0.02}
model:
  type: dps
  load: load
  classes:
    - {share: 7/12, weight: 2, size: {law: hyperexponential, probabilities: [10/21, 5/21, 6/21], means: [3.5, 2, 5]}}
    - {share: 5/12, weight: 5, size: {law: hyperexponential, probabilities: [4/15, 8/15, 3/15], means: [10, 15, 20]}}
metrics:
  - sojourn_given_size_quantile: [0.01, 0.5, 0.99]
methods: [exact, interpolation, interpolation_3]
