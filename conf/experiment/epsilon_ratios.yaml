description: Both ratios against ε on generated points, on both sides of k = 4/ε.
grid:
  algorithm: [primal_dual, hst, kmeans]
  epsilon: [0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1]
  seed: range(10)
  bound: exact
  bound.time_limit: 4
cases:
  - {dataset: blobs, dataset.n_points: 80, dataset.n_outliers: 4, k: 3, outliers: 4}
  - {dataset: uniform, dataset.n_points: 80, k: 8, outliers: 4}
  - dataset: blobs
    dataset.n_points: 120
    dataset.n_clusters: 16
    dataset.n_outliers: 6
    k: 16
    outliers: 6
quick:
  grid: {epsilon: [0.1, 0.5, 1], seed: range(2), dataset.n_points: 40, bound.time_limit: 1}
figures:
  ratios_vs_epsilon:
    x: epsilon
    y: [equal_ratio, coverage]
    caption: Each algorithm against the optimum for the points that it kept.
  guarantee_vs_epsilon:
    where: {algorithm: primal_dual, dataset: uniform}
    x: epsilon
    y: guarantee
    caption: >-
      Theorem 8 speaks of ε > 4/k. To the left, the primal-dual's bound rests on a certificate
      computed after the run.
