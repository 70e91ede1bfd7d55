# Borst, Nunez-Queija and Zwart, theorem 3.1: with a limit, the light class's sojourn time keeps an exponential tail, and the
# heavy class's follows its sizes. The paper has no figures; the parameters are chosen here.
name: borst-theorem-3-1
sweep:
  limit: [2, 3, 5, 10]
model:
  type: dps
  limit: limit
  classes:
    - {name: mice, load: 0.3, size: {law: exponential, mean: 1}}
    - {name: elephants, load: 0.4, size: {law: lomax, shape: 2.5, mean: 10}}
metrics:
  - sojourn_tail: [30, 100, 300, 1000]
methods: [tail_asymptotic]
