description: >-
  The effect of the base b at ε = 1, on unequal clusters and on ladders that are built for phases 2 and 3 to
  block and discard at b = 4.
grid:
  algorithm: primal_dual
  algorithm.base: [2, 3, 4, 5, 8, 16]
  epsilon: 1
  k: 6
  seed: range(5)
  bound: auto
  bound.time_limit: 3
cases:
  - {dataset: ladder}
  - {dataset: unequal, dataset.n_points: 100, dataset.n_clusters: 6, dataset.n_outliers: 0}
measures:
  slack: {_target_: minsum.experiments.scoring.measures.slack}
quick:
  grid: {algorithm.base: [2, 4, 8], seed: 0, bound.time_limit: 0.5}
figures:
  effect_of_base:
    x: algorithm.base
    log_x: true
    y: [equal_ratio, coverage]
    caption: >-
      On a ladder the optimum for fewer points can keep the tight hubs alone, and then costs almost
      nothing.
  discarded_vs_base:
    where: {dataset: ladder}
    x: algorithm.base
    log_x: true
    y: discarded
    caption: What phase 3 discards, at the worst λ that the search tried.
