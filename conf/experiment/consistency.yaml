description: >-
  Kleinberg's consistency. Each answer's clusters are tightened and moved apart at random, and the
  changed distances are solved again.
grid:
  dataset: uniform
  dataset.n_points: 10
  metric: euclidean
  k: [2, 3, 4]
  algorithm: [exact, optimal_kmeans, optimal_kmedian, primal_dual]
  seed: range(10)
  bound: exact
measures:
  consistency: {_target_: minsum.experiments.scoring.measures.consistency, n_changes: 15}
quick:
  grid: {k: [2, 3], seed: range(3), experiment.measures.consistency.n_changes: 5}
figures:
  consistency:
    x: k
    y: unchanged
    caption: A consistent method stays at 1. Branch and price gives the min-sum optimum.
