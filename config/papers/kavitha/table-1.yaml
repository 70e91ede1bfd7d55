# Kavitha and Sinha, table I: eager blocking and tolerant sojourn time under ps, as eager jobs get shorter. Exact values
# replace the paper's simulation, and its "theoretical" columns are short_frequent_limit.
name: kavitha-table-1
sweep:
  admit: [0, 0.25, 0.5, 0.75, 1]
  mu: [20, 80, 120]
model:
  type: eager_tolerant
  policy: ps
  limit: 8
  admit: admit
  eager: {load: 0.5, size: {law: exponential, rate: mu}}
  tolerant: {rate: 4, size: {law: exponential, rate: 8}}
metrics: [blocking, mean_sojourn]
methods: [exact, short_frequent_limit]
