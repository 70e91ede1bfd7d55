# Izagirre, Ayesta and Verloop (2016), figure 13, scenario 6: the interpolation's error in the mean sojourn times,
# against the load. The paper's Pareto law is lomax here, and exact values replace its simulation.
name: izagirre-figure-13-scenario-6
sweep:
  load: {from: 0.05, to: 0.95, step: 0.05}
model:
  type: dps
  load: load
  classes:
    - {share: 7/12, weight: 2, size: {law: lomax, shape: 3, mean: 11/3}}
    - {share: 5/12, weight: 5, size: {law: lomax, shape: 3, mean: 44/3}}
metrics: [mean_sojourn]
methods: [exact, interpolation]
