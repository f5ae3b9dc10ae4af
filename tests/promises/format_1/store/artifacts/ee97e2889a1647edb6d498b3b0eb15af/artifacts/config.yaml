k: 2
outliers: 1
metric: null
epsilon: 0.1
polish: false
seed: 0
output_dir: outputs
tracking_uri: null
timeout: null
max_jobs: 50
quick: false
experiment:
  description: ''
  grid: {}
  cases: []
  quick: {}
  measures: {}
  figures: {}
dataset:
  _target_: minsum.io.read_file
  path: points.csv
  metric: null
  drop_missing: true
algorithm:
  _target_: minsum.solve
  time_limit: null
  random_state: 0
bound:
  _target_: minsum.lower_bound
  method: cluster_lp
  time_limit: 10
