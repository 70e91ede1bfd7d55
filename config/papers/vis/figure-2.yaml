# Vis, Bekker, van der Mei and Nunez-Queija (2020), figure 2: class 1's mean_jobs under three patterns of arrivals with
# the same loads; the figure multiplies it by 1 - load. The interpolation with batches is not in the paper.
name: vis-figure-2
sweep:
  arrivals:
    joint:
      - {p: 1/5, jobs: [0, 1]}
      - {p: 1/5, jobs: [1, 0]}
      - {p: 1/5, jobs: [1, 1]}
      - {p: 1/5, jobs: [1, 2]}
      - {p: 1/5, jobs: [0, 2]}
    one-class:
      - {p: 3/7, jobs: [1, 0]}
      - {p: 2/7, jobs: [0, 1]}
      - {p: 2/7, jobs: [0, 2]}
    single:
      - {p: 1/3, jobs: [1, 0]}
      - {p: 2/3, jobs: [0, 1]}
  load: {from: 0.5, to: 0.99, step: 0.01}
model:
  type: dps
  load: load
  batches: arrivals
  classes:
    - {weight: 2, size: {law: exponential, rate: 0.75}}
    - {weight: 1, size: {law: exponential, rate: 1}}
metrics: [mean_jobs]
methods: [exact, heavy_traffic, interpolation]
