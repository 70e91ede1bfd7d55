# Izagirre, Ayesta and Verloop (2016), figure 2: the interpolation's error for an arbitrary job (class all) against the
# second service rate. The ends of the sweep are the limits that the paper states.
name: izagirre-figure-02
sweep:
  mu2: {from: 1e-6, to: 1e6, count: 49, scale: log}
model:
  type: dps
  classes:
    - {load: 0.2, weight: 1, size: {law: exponential, rate: 1}}
    - {load: 0.6, weight: 2, size: {law: exponential, rate: mu2}}
metrics: [mean_sojourn]
methods: [exact, interpolation]
