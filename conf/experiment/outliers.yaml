description: Cost and coverage against the number of outliers on real data, at ε = 0.5.
grid:
  dataset: iris
  k: 3
  outliers: [0, 5, 10, 15, 20, 25, 30]
  epsilon: 0.5
cases:
  - {algorithm: primal_dual, polish: [false, true]}
  - {algorithm: [hst, kmeans], seed: range(3)}
  - {algorithm: search}
quick:
  grid: {outliers: [0, 10, 30], seed: 0}
figures:
  cost_vs_outliers:
    x: n_outliers
    y: [cost, coverage]
    caption: >-
      The optimum falls with each point left out. Where the primal-dual costs less, it has left out
      more than z.
