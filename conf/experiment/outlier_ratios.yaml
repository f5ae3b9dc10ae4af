description: Both ratios against the number of outliers allowed, with 8 planted, at ε = 0.5.
grid:
  dataset: [unequal, heavy_tails, background]
  dataset.n_points: 90
  dataset.n_clusters: 10
  dataset.n_outliers: 8
  k: 10
  outliers: [0, 4, 8, 16, 24]
  epsilon: 0.5
  algorithm: [primal_dual, hst, kmeans]
  seed: range(6)
  bound: exact
  bound.time_limit: 4
quick:
  grid: {dataset: unequal, dataset.n_points: 50, outliers: [0, 8, 16], seed: range(2), bound.time_limit: 1}
figures:
  ratios_vs_outliers:
    x: n_outliers
    y: [equal_ratio, coverage]
    caption: Each data set has 8 planted outliers, and ε = 0.5.
