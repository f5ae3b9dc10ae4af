description: Cost and coverage against the number of outliers on real data, at ε = 0.5.
grid:
  dataset: iris
  k: 3
  outliers: [0, 8, 15, 22, 30]
  epsilon: 0.5
cases:
  - {algorithm: primal_dual, polish: [false, true]}
  - {algorithm: [hst, kmeans, search], seed: range(3)}
quick:
  grid: {outliers: [0, 8, 30], seed: 0}
figures:
  cost_vs_outliers:
    x: n_outliers
    y: [cost, coverage]
