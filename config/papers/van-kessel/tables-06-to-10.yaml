# Van Kessel, Nunez-Queija and Borst (2005), tables VI to X: class 1's mean_jobs at load 0.75. Each r is a table, each w
# a row and each size law a column. The printed hyperexponential columns, headed c^2 = 2 and 10, are those of c = 2 and
# 10 with balanced means.
name: van-kessel-tables-06-to-10
sweep:
  r: [0.1, 0.5, 1, 2, 10]
  w: [0.1, 0.5, 1, 2, 10]
  sizes:
    erlang-4: {law: erlang, phases: 4, mean: 1/r}
    erlang-2: {law: erlang, phases: 2, mean: 1/r}
    exponential: {law: exponential, mean: 1/r}
    hyper-c2: {law: hyperexponential, mean: 1/r, scv: 4}
    hyper-c10: {law: hyperexponential, mean: 1/r, scv: 100}
model:
  type: dps
  classes:
    - {load: 0.375, weight: 1, size: sizes}
    - {load: 0.375, weight: w, size: {law: exponential, mean: 1}}
metrics: [mean_jobs]
methods: [exact]
