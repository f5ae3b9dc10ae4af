description: Ratios against n on shortest-path metrics, at ε = 0.5 and k = 10 > 4/ε.
grid:
  dataset.n_points: [20, 40, 80, 160]
  k: 10
  epsilon: 0.5
  algorithm: [primal_dual, hst, kmeans]
  seed: range(5)
  bound: exact
  bound.time_limit: 4
cases:
  - {dataset: [expander, graph]}
  - {dataset: tree, dataset.n_clusters: 10}
quick:
  grid: {dataset.n_points: [20, 30, 40], seed: 0, bound.time_limit: 1}
figures:
  ratios_vs_size:
    x: n_points
    log_x: true
    y: [equal_ratio, coverage]
    caption: The optimum is the line at 1. The HST is the best of ten trees.
