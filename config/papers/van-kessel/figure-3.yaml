# Van Kessel, Nunez-Queija and Borst (2005), figure 3: class 1's mean_jobs against the load at w = 1/2; the figure
# multiplies it by (1 - load)/load. time_scale gives the line 'r = 0' where r < 1, and 'r = infinity' where r > 1.
name: van-kessel-figure-3
sweep:
  r: [0.01, 0.1, 0.5, 2, 10, 100]
  load: {from: 0.02, to: 0.98, step: 0.02}
model:
  type: dps
  classes:
    - {load: load/2, weight: 1, size: {law: exponential, mean: 1/r}}
    - {load: load/2, weight: 1/2, size: {law: exponential, mean: 1}}
metrics: [mean_jobs]
methods: [exact, time_scale]
