# Borst, Nunez-Queija and Zwart, section 5: what admission control does for the light class. A lower limit blocks more jobs,
# and cuts the mice's far sojourn times much more than their mean. Here the elephants are exponential, 20 times the size of
# the mice, so that every value is exact; theorem-3-1.yaml has elephants with a power tail.
name: borst-admission-control
sweep:
  limit: [2, 3, 5, 10, 20, 40]
model:
  type: dps
  limit: limit
  classes:
    - {name: mice, load: 0.3, size: {law: exponential, mean: 1}}
    - {name: elephants, load: 0.4, size: {law: exponential, mean: 20}}
metrics:
  - blocking
  - mean_sojourn
  - sojourn_tail: [30, 100]
  - sojourn_quantile: [0.999]
methods: [exact]
