# Borst, Nunez-Queija and Zwart, theorem 4.1 and the sum that opens its proof: with no limit, elephants give the mice a tail
# heavier than any exponential. The model is that of theorem-3-1.yaml, whose far tails for mice fall well below this bound.
name: borst-theorem-4-1
model:
  type: dps
  classes:
    - {name: mice, load: 0.3, size: {law: exponential, mean: 1}}
    - {name: elephants, load: 0.4, size: {law: lomax, shape: 2.5, mean: 10}}
metrics:
  - sojourn_tail: [30, 100, 300, 1000]
methods: [lower_bound, tail_asymptotic]
