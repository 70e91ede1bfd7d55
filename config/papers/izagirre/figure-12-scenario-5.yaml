# Izagirre, Ayesta and Verloop (2016), figure 12, scenario 5: the interpolation's error in the mean sojourn times,
# against the load. The paper's Pareto law is lomax here, and exact values replace its simulation.
name: izagirre-figure-12-scenario-5
sweep:
  load: {from: 0.05, to: 0.95, step: 0.05}
model:
  type: dps
  load: load
  classes:
    - {share: 10/36, weight: 30, size: {law: lomax, shape: 3, mean: 2}}
    - {share: 5/36, weight: 25, size: {law: lomax, shape: 3, mean: 5}}
    - {share: 8/36, weight: 20, size: {law: lomax, shape: 3, mean: 7}}
    - {share: 13/36, weight: 10, size: {law: lomax, shape: 3, mean: 10}}
metrics: [mean_sojourn]
methods: [exact, interpolation]
