# The fewest cores that keep the API's p99 under 60 ms, as traffic grows.
# Times are in milliseconds. The model has a rate and no load, since a load would grow with the cores.
sweep:
  per_second: [200, 500, 1000]
model:
  servers: cores
  discipline: gps
  rate: per_second / 1000
  classes:
    - {name: api, share: 0.9, weight: 400, size: {law: exponential, mean: 10}}
    - {name: reports, share: 0.1, weight: 100, size: {law: exponential, mean: 40}}
search:
  over:
    cores: {from: 1, to: 20, step: 1}
  minimize: cores
  subject_to:
    - p99('api') <= 60
    - mean_sojourn('reports') <= 100
metrics: [mean_sojourn, p99]
methods: [exact]
