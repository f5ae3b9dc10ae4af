description: Cost and coverage against ε on real data. For wine, ε passes 4/k.
cases:
  - dataset: iris
    k: 3
    outliers: 8
    algorithm: primal_dual
    epsilon: &many [
      0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.225, 0.25,
      0.275, 0.3, 0.325, 0.35, 0.375, 0.4, 0.425, 0.45, 0.475, 0.5,
      0.525, 0.55, 0.575, 0.6, 0.625, 0.65, 0.675, 0.7, 0.725, 0.75,
      0.775, 0.8, 0.825, 0.85, 0.875, 0.9, 0.925, 0.95, 0.975, 1,
    ]
  - {dataset: iris, k: 3, outliers: 8, algorithm: [hst, kmeans, search], seed: range(3)}
  - {dataset: wine, k: 10, outliers: 9, algorithm: primal_dual, epsilon: *many}
  - {dataset: wine, k: 10, outliers: 9, algorithm: [hst, kmeans, search], seed: range(3)}
quick:
  grid: {epsilon: [0.1, 0.5, 1], seed: 0}
figures:
  cost_vs_epsilon:
    x: epsilon
    y: [cost, coverage]
    caption: The primal-dual can cost less than the optimum for n′ points, as it keeps fewer.
