# Six disciplines side by side, for many small jobs and a few large ones.
# Weights matter to dps, gps and priority only.
sweep:
  discipline: [dps, gps, priority, fcfs, srpt, las]
  load: [0.5, 0.7, 0.85]
model:
  discipline: discipline
  load: load
  classes:
    - {name: small, share: 0.8, weight: 4, size: {law: lognormal, mean: 1, scv: 1}}
    - {name: large, share: 0.2, weight: 1, size: {law: lognormal, mean: 6, scv: 1}}
metrics: [mean_sojourn, p99, mean_slowdown]
methods: [simulation]
simulation: {precision: 0.05}
