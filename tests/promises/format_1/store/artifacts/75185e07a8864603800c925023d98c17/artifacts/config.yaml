k: 3
outliers: 0
metric: null
epsilon: 2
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
  _target_: minsum.solve_primal_dual
  epsilon: 2
  base: null
bound:
  _target_: minsum.lower_bound
  method: neighbour
