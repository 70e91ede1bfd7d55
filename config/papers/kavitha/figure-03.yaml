# Kavitha and Sinha, figure 3: the achievable region of ps, tolerant sojourn time against eager blocking, with the bounds (11).
# The paper gives the two eager rates but not the other parameters, which are chosen here.
name: kavitha-figure-03
sweep:
  load: [0.3, 0.45]
  mu: [20, 100]
  admit: {from: 0, to: 1, step: 0.05}
model:
  type: eager_tolerant
  policy: ps
  limit: 8
  admit: admit
  eager: {load: load, size: {law: exponential, rate: mu}}
  tolerant: {rate: 4, size: {law: exponential, rate: 8}}
metrics: [blocking, mean_sojourn]
methods: [exact, short_frequent_limit, lower_bound, upper_bound]
