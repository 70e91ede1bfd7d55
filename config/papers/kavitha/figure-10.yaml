# Kavitha and Sinha, figure 10: admitting every eager job while no tolerant job is present (dynamic = 1) blocks fewer of them
# than the static policy, at nearly the same tolerant sojourn time. The limit is the paper's; loads and rates are chosen here.
name: kavitha-figure-10
sweep:
  dynamic: [0, 1]
  admit: {from: 0, to: 1, step: 0.05}
model:
  type: eager_tolerant
  policy: ps
  limit: 4
  admit: admit
  admit_idle: admit + dynamic * (1 - admit)
  eager: {load: 0.4, size: {law: exponential, rate: 100}}
  tolerant: {rate: 4, size: {law: exponential, rate: 8}}
metrics: [blocking, mean_sojourn]
methods: [exact, short_frequent_limit]
