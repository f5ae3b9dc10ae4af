k: 2
outliers: 0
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
  _target_: minsum.experiments.datasets.points.uniform
  n_points: 8
  n_features: 2
  random_state: 0
algorithm:
  _target_: minsum.solve_exact
  time_limit: 60
  random_state: 0
bound:
  _target_: minsum.lower_bound
  method: neighbour
