# Kavitha and Sinha, figures 8 and 9: the pseudo-conservation law (2). Plotted against eager blocking, the tolerant sojourn
# times of both policies and both limits lie on one curve, and a limit of 50 reaches more of it. Loads and rates are chosen here.
name: kavitha-figure-08-and-09
sweep:
  policy: {ps: ps, cd: cd}
  limit: [3, 50]
  admit: {from: 0, to: 1, step: 0.05}
model:
  type: eager_tolerant
  policy: policy
  limit: limit
  admit: admit
  eager: {load: 0.6, size: {law: exponential, rate: 1000}}
  tolerant: {rate: 3, size: {law: exponential, rate: 8}}
metrics: [blocking, mean_sojourn]
methods: [exact, short_frequent_limit]
