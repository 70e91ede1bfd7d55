# Vis, Bekker, van der Mei and Nunez-Queija (2020), table 1: class 1's first and second moments under joint batches, and
# their heavy-traffic forms. Exact values replace the paper's simulation.
name: vis-table-1
sweep:
  load: [0.7, 0.8, 0.9, 0.95, 0.99]
model:
  type: dps
  load: load
  batches:
    - {p: 1/5, jobs: [0, 1]}
    - {p: 1/5, jobs: [1, 0]}
    - {p: 1/5, jobs: [1, 1]}
    - {p: 1/5, jobs: [1, 2]}
    - {p: 1/5, jobs: [0, 2]}
  classes:
    - {weight: 2, size: {law: exponential, rate: 0.75}}
    - {weight: 1, size: {law: exponential, rate: 1}}
metrics: [mean_jobs, jobs_second_moment]
methods: [exact, heavy_traffic]
