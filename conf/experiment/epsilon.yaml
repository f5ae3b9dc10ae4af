description: Cost and coverage against ε on real data. For wine, ε passes 4/k.
grid:
  epsilon: [0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1]
cases:
  - {dataset: iris, k: 3, outliers: 8, algorithm: primal_dual, polish: [false, true]}
  - {dataset: iris, k: 3, outliers: 8, algorithm: [hst, kmeans, search], seed: range(3)}
  - {dataset: wine, k: 10, outliers: 9, algorithm: primal_dual, polish: [false, true]}
  - {dataset: wine, k: 10, outliers: 9, algorithm: [hst, kmeans, search], seed: range(3)}
quick:
  grid: {epsilon: [0.1, 0.5, 1], seed: 0}
figures:
  cost_vs_epsilon:
    x: epsilon
    y: [cost, coverage]
    caption: The primal-dual can cost less than the lower bound for n′ points, as it keeps fewer.
