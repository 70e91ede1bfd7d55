# Van Kessel, Nunez-Queija and Borst (2005), figure 2: class 1's mean_jobs against the load at r = 0.1; panel (b)
# multiplies it by (1 - load)/load. priority gives the line 'w = 0' where w < 1, and 'w = infinity' where w > 1.
name: van-kessel-figure-2
sweep:
  w: [0.01, 0.1, 0.5, 2, 10, 100]
  load: {from: 0.02, to: 0.98, step: 0.02}
model:
  type: dps
  classes:
    - {load: load/2, weight: 1, size: {law: exponential, mean: 10}}
    - {load: load/2, weight: w, size: {law: exponential, mean: 1}}
metrics: [mean_jobs]
methods: [exact, priority]
