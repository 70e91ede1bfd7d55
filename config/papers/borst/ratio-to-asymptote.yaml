# Borst, Nunez-Queija and Zwart, theorem 3.1 and the elephants' tail beside it. The ratio of tail_asymptotic to the
# simulation is 1 + rel_error: it nears 1 as the time grows, while the tail of the mice falls to 1e-150 and less.
sweep:
  limit: [2, 3]
model:
  type: dps
  limit: limit
  classes:
    - {name: mice, load: 0.3, size: {law: exponential, mean: 1}}
    - {name: elephants, load: 0.4, size: {law: lomax, shape: 2.5, mean: 10}}
metrics:
  - sojourn_tail: [10, 30, 100, 300, 1000]
methods: [tail_asymptotic, simulation]
simulation: {precision: 0.05}
