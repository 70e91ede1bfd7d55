# Downloads with the sizes of a trace share a 100 Mbit/s link with small API replies.
# The trace is synthetic: put your own file and column in its place.
sweep:
  load: [0.3, 0.6, 0.9]
  w: [1, 4]
model:
  type: dps
  load: load
  classes:
    - name: downloads
      share: 0.3
      size: {law: empirical, file: synthetic-trace.csv, column: bytes, scale: 8/100e6}   # bytes to seconds
    - name: api
      share: 0.7
      weight: w
      size: {law: exponential, mean: 0.001}
metrics: [mean_sojourn]
methods: [exact, interpolation]
