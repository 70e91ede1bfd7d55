# A load test: ever more users, who each wait for their answer, on four cores.
# Throughput levels off at 40 a second. The poisson rows show open traffic of the same throughput, which waits far longer.
sweep:
  users: [10, 20, 30, 35, 40, 45, 50]
model:
  servers: 4
  classes:
    - {name: testers, users: users, think: {law: exponential, mean: 1}, size: {law: exponential, mean: 0.1}}
metrics: [throughput, mean_sojourn, p95]
methods: [exact, poisson]
