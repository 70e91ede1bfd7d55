# The weights that give the reports their lowest p99 while the API and the pages keep theirs.
# Times are in milliseconds. Only the ratios of weights matter, so the reports' weight stays 1.
model:
  load: 0.85
  classes:
    - {name: api, share: 0.7, weight: a, size: {law: exponential, mean: 5}}
    - {name: pages, share: 0.27, weight: p, size: {law: exponential, mean: 20}}
    - {name: reports, share: 0.03, size: {law: exponential, mean: 200}}
search:
  over:
    a: {from: 1, to: 8, step: 1}
    p: {from: 1, to: 4, step: 1}
  minimize: p99('reports')
  subject_to:
    - p99('api') <= 100
    - p99('pages') <= 500
metrics: [p99]
methods: [exact, heavy_traffic]
