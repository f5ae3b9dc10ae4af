description: Ratios against k on shortest-path metrics of 48 points, at ε = 0.5.
grid:
  dataset.n_points: 48
  k: [2, 4, 8, 16, 24]
  epsilon: 0.5
  algorithm: [primal_dual, hst, kmeans]
  seed: range(5)
  bound: exact
  bound.time_limit: 4
cases:
  - {dataset: [expander, graph]}
  - {dataset: tree, dataset.n_clusters: 8}
quick:
  grid: {dataset.n_points: 24, k: [3, 6, 12], seed: 0, bound.time_limit: 1}
figures:
  ratios_vs_clusters:
    x: k
    log_x: true
    y: [equal_ratio, coverage]
    caption: The optimum is the line at 1. The HST is the best of ten trees.
