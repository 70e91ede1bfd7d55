# Kavitha and Sinha, figures 6 and 7: the achievable regions of ps and cd (tolerant sojourn time against eager blocking), and
# both metrics against the admission probability. The paper plots the limit; the eager rate for exact is chosen here.
name: kavitha-figure-06-and-07
sweep:
  policy: {ps: ps, cd: cd}
  limit: [3, 5]
  admit: {from: 0, to: 1, step: 0.05}
model:
  type: eager_tolerant
  policy: policy
  limit: limit
  admit: admit
  eager: {load: 0.9/limit, size: {law: exponential, rate: 100}}
  tolerant: {rate: 5.6, size: {law: exponential, rate: 8}}
metrics: [blocking, mean_sojourn]
methods: [exact, short_frequent_limit]
