k: 3
outliers: 1
metric: null
epsilon: 0.5
polish: false
seed: 0
output_dir: outputs
tracking_uri: null
timeout: null
max_jobs: 50
quick: false
experiment:
  description: Twelve points.
  grid:
    dataset: blobs
    dataset.n_points: 12
    dataset.n_outliers: 1
    dataset.separation: 3
    k: 3
    outliers: 1
    bound: exact
  cases:
  - algorithm: primal_dual
    epsilon:
    - 0.5
    - 1
  - algorithm: kmeans
  quick: {}
  measures: {}
  figures:
    ratio_vs_epsilon:
      x: epsilon
      y: equal_ratio
      caption: "Two values of \u03B5."
    path:
      kind: lambda_path
      where:
        epsilon: 1
dataset:
  _target_: minsum.experiments.datasets.points.mixture
  n_points: 12
  n_clusters: 3
  n_features: 2
  separation: 3
  size_ratio: 1.0
  spread_ratio: 1.0
  degrees_of_freedom: null
  n_outliers: 1
  outlier_kind: far
  random_state: 0
algorithm:
  _target_: minsum.solve_primal_dual
  epsilon: 0.5
  base: null
bound:
  _target_: minsum.experiments.references.exact_bound
  time_limit: 10
