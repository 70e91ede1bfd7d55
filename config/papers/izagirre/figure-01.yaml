# Izagirre, Ayesta and Verloop (2016), figure 1: the interpolation's error in the mean sojourn times against the first
# weight. The ends of the sweep are the limits that the paper states.
name: izagirre-figure-01
sweep:
  g1: [1e-9, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999999999]
model:
  type: dps
  classes:
    - {load: 0.2, weight: g1, size: {law: exponential, mean: 1}}
    - {load: 0.4, weight: 1 - g1, size: {law: exponential, mean: 1}}
metrics: [mean_sojourn]
methods: [exact, interpolation]
