# The configs of minsum 0.1.0. People have copied them into their own YAML, so never edit this.
settings:
  k: 3
  outliers: 0
  metric: null
  epsilon: 0.1
  polish: false
  seed: 0
  output_dir: outputs
  tracking_uri: ${oc.env:MLFLOW_TRACKING_URI,null}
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
  adversarial: {_target_: minsum.experiments.datasets.adversarial.adversarial, n_points: 9, n_clusters: '${k}',
    epsilon: 0.1, n_steps: 200, random_state: '${seed}'}
  background: {_target_: minsum.experiments.datasets.points.mixture, n_points: 200, n_clusters: 3, n_features: 2,
    separation: 10.0, size_ratio: 1.0, spread_ratio: 1.0, degrees_of_freedom: null, n_outliers: 10, outlier_kind: background,
    random_state: '${seed}'}
  blobs: {_target_: minsum.experiments.datasets.points.mixture, n_points: 200, n_clusters: 3, n_features: 2,
    separation: 6.0, size_ratio: 1.0, spread_ratio: 1.0, degrees_of_freedom: null, n_outliers: 10, outlier_kind: far,
    random_state: '${seed}'}
  breast_cancer: {_target_: minsum.experiments.datasets.bundled.bundled, name: breast_cancer, standardise: false}
  digits: {_target_: minsum.experiments.datasets.bundled.bundled, name: digits, standardise: false}
  expander: {_target_: minsum.experiments.datasets.graphs.expander, n_points: 100, degree: 3, random_state: '${seed}'}
  file: {_target_: minsum.io.read_file, path: '???', metric: '${metric}'}
  graph: {_target_: minsum.experiments.datasets.graphs.random_graph, n_points: 100, degree: 4.0, random_state: '${seed}'}
  heavy_tails: {_target_: minsum.experiments.datasets.points.mixture, n_points: 200, n_clusters: 3, n_features: 2,
    separation: 6.0, size_ratio: 1.0, spread_ratio: 1.0, degrees_of_freedom: 3.0, n_outliers: 10, outlier_kind: far,
    random_state: '${seed}'}
  iris: {_target_: minsum.experiments.datasets.bundled.bundled, name: iris, standardise: false}
  ladder: {_target_: minsum.experiments.datasets.ladder.ladder, n_clusters: 6, base: 4, levels: 3, random_state: '${seed}'}
  multiscale: {_target_: minsum.experiments.datasets.points.multiscale, n_points: 200, decades: 8, random_state: '${seed}'}
  rings: {_target_: minsum.experiments.datasets.points.rings, n_points: 200, inner_share: 0.5, inner_radius: 0.3,
    noise: 0.02, random_state: '${seed}'}
  star: {_target_: minsum.experiments.datasets.graphs.star, n_leaves: 1100, n_centre_points: 25}
  tree: {_target_: minsum.experiments.datasets.graphs.tree, n_points: 100, n_clusters: 3, separation: 20.0,
    random_state: '${seed}'}
  unequal: {_target_: minsum.experiments.datasets.points.mixture, n_points: 200, n_clusters: 3, n_features: 2,
    separation: 6.0, size_ratio: 5.0, spread_ratio: 3.0, degrees_of_freedom: null, n_outliers: 10, outlier_kind: far,
    random_state: '${seed}'}
  uniform: {_target_: minsum.experiments.datasets.points.uniform, n_points: 200, n_features: 2, random_state: '${seed}'}
  wine: {_target_: minsum.experiments.datasets.bundled.bundled, name: wine, standardise: false}
algorithm:
  exact: {_target_: minsum.solve_exact, time_limit: 60, random_state: '${seed}'}
  fixed_k: {_target_: minsum.baselines.solve_fixed_k, random_state: '${seed}'}
  hst: {_target_: minsum.baselines.solve_hst, n_trees: 10, subsample: null, random_state: '${seed}'}
  ilp: {_target_: minsum.baselines.solve_ilp, time_limit: 60}
  kmeans: {_target_: minsum.baselines.solve_kmeans, n_init: 10, random_state: '${seed}'}
  optimal_kmeans: {_target_: minsum.experiments.enumeration.centroid_optimum, objective: kmeans}
  optimal_kmedian: {_target_: minsum.experiments.enumeration.centroid_optimum, objective: kmedian}
  primal_dual: {_target_: minsum.solve_primal_dual, epsilon: '${epsilon}', base: null}
  primal_dual_fixed_k:
    _target_: minsum.solve_primal_dual
    epsilon: ${epsilon}
    base: null
    fixed_k: {_target_: minsum.baselines.solve_fixed_k, _partial_: true, random_state: '${seed}'}
  search: {_target_: minsum.solve, time_limit: null, random_state: '${seed}'}
bound:
  auto: {_target_: minsum.lower_bound, method: auto, time_limit: 10}
  cluster_lp: {_target_: minsum.lower_bound, method: cluster_lp, time_limit: 10}
  exact: {_target_: minsum.experiments.references.exact_bound, time_limit: 10}
  neighbour: {_target_: minsum.lower_bound, method: neighbour}
  sdp: {_target_: minsum.lower_bound, method: sdp, time_limit: 10}
experiment: [base, consistency, epsilon, epsilon_ratios, metric_clusters, metric_size, outlier_ratios,
  outliers, recovery, rings, running_time, slack, solvers, star, worst_case]
