# At each load, the weights that make the API fastest while web pages and batch jobs keep their targets.
# Only the ratios of weights matter, so that of batch jobs stays 1.
sweep:
  load: [0.7, 0.8, 0.85, 0.95]
model:
  type: dps
  load: load
  classes:
    - {name: api, share: 0.6, weight: w_api, size: {law: exponential, mean: 1}}
    - {name: web, share: 0.3, weight: w_web, size: {law: hyperexponential, mean: 2, scv: 4}}
    - {name: batch, share: 0.1, weight: 1, size: {law: erlang, phases: 2, mean: 10}}
search:
  over:
    w_api: {from: 0.01, to: 100, scale: log}
    w_web: {from: 0.01, to: 100, scale: log}
  minimize: mean_sojourn('api')
  subject_to:
    - mean_sojourn('web') <= 8
    - mean_sojourn('batch') <= 1.25 * 10 / (1 - load)   # a quarter more than with equal weights
metrics: [mean_sojourn]
methods: [exact]
