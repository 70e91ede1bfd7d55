# Vis, Bekker, van der Mei and Nunez-Queija (2020), figure 1, panel (c): the joint distribution at load 0.99, in three
# cuts across the line n2 = 3 n1. The Markov chain is slow at this load, so this simulates as the paper does. Raise jobs
# for narrower intervals.
name: vis-figure-1c
model:
  type: dps
  load: 0.99
  batches:
    - {p: 1/5, jobs: [0, 1]}
    - {p: 1/5, jobs: [1, 0]}
    - {p: 1/5, jobs: [1, 1]}
    - {p: 1/5, jobs: [1, 2]}
    - {p: 1/5, jobs: [0, 2]}
  classes:
    - {weight: 2, size: {law: exponential, rate: 0.75}}
    - {weight: 1, size: {law: exponential, rate: 1}}
metrics:
  - joint_pmf: [
      [2, 15], [3, 15], [4, 15], [5, 15], [6, 15], [7, 15], [8, 15],
      [4, 30], [6, 30], [8, 30], [10, 30], [12, 30], [14, 30], [16, 30],
      [14, 60], [16, 60], [18, 60], [20, 60], [22, 60], [24, 60], [26, 60]]
methods: [simulation]
simulation: {jobs: 5e7}
