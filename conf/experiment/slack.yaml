description: How much of Theorem 10(3) and Lemma 4 is used, and the search for λ.
grid:
  algorithm: primal_dual
  epsilon: [0.1, 0.2, 0.3, 0.5, 0.7, 1]
  seed: range(6)
  bound: exact
  bound.time_limit: 4
cases:
  - {dataset: unequal, dataset.n_points: 90, dataset.n_clusters: 10, k: 10, outliers: 10}
  - {dataset: uniform, dataset.n_points: 80, k: 8, outliers: 4}
  - {dataset: expander, dataset.n_points: 40, k: 10}
measures:
  slack: {_target_: minsum.experiments.scoring.measures.slack}
quick:
  grid: {epsilon: [0.1, 0.5, 1], seed: 0, dataset.n_points: 40, bound.time_limit: 1}
figures:
  slack:
    x: epsilon
    y: [theorem_10, lemma_4]
    caption: >-
      Each run gives its largest value over all λ tried. Above, 1 is the c in the proof of Theorem
      10(3). Below, it is the limit of Lemma 4.
  lambda_path:
    kind: lambda_path
    where: {epsilon: 0.5}
    caption: The search of Algorithm 2 at ε = 0.5.
