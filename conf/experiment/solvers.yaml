description: Every solver on instances small enough for the ILP and a complete fixed-k enumeration.
grid:
  dataset: heavy_tails
  dataset.n_points: [8, 12, 16, 20]
  dataset.n_outliers: 1
  dataset.separation: 3
  k: 3
  outliers: 1
  epsilon: 0.5
  algorithm: [primal_dual, hst, kmeans, fixed_k, search, ilp, exact]
  seed: range(8)
  bound: exact
quick:
  grid: {dataset.n_points: [8, 12], seed: range(2)}
figures:
  all_solvers:
    x: n_points
    y: [equal_ratio, coverage, cpu_seconds]
    caption: How near each solver comes to the optimum, and at what price in time.
