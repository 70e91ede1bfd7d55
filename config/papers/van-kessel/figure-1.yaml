# Van Kessel, Nunez-Queija and Borst (2005), figure 1: class 1's mean_jobs against the ratio of the weights, in panels
# (a) rho1 = 0.3 and (b) rho1 = 0.2. time_scale gives the line 'r = 0' where r < 1, and 'r = infinity' where r > 1.
name: van-kessel-figure-1
sweep:
  rho1: [0.3, 0.2]
  r: [0.01, 0.1, 0.5, 2, 10, 100]
  w: {from: 0.25, to: 5, step: 0.25}
model:
  type: dps
  classes:
    - {load: rho1, weight: 1, size: {law: exponential, mean: 1/r}}
    - {load: 0.6 - rho1, weight: w, size: {law: exponential, mean: 1}}
metrics: [mean_jobs]
methods: [exact, time_scale]
