# Where is the interpolation at its worst? For each size law, search the load, the weight and the ratio of mean sizes.
sweep:
  sizes:
    erlang: {law: erlang, phases: 4, mean: ratio}
    exponential: {law: exponential, mean: ratio}
    hyperexponential: {law: hyperexponential, mean: ratio, scv: 4}
model:
  type: dps
  classes:
    - {name: fixed, load: load/2, size: {law: exponential, mean: 1}}
    - {name: varied, load: load/2, weight: w, size: sizes}
search:
  over:
    load: {from: 0.05, to: 0.95}
    w: {from: 0.1, to: 10, scale: log}
    ratio: {from: 0.1, to: 10, scale: log}
  maximize: error('interpolation')
metrics: [mean_sojourn]
methods: [exact, interpolation]
