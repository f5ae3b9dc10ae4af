k: 2
outliers: 0
metric: null
epsilon: 0.1
polish: true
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
  _target_: minsum.experiments.datasets.graphs.random_graph
  n_points: 9
  degree: 4.0
  random_state: 0
algorithm:
  _target_: minsum.baselines.solve_hst
  n_trees: 10
  subsample: null
  random_state: 0
bound:
  _target_: minsum.lower_bound
  method: sdp
  time_limit: 10
