description: >-
  The families that are built against the primal-dual, under Chebyshev distance, as ε falls and the
  base grows. Nothing here is random but the control.
grid:
  dataset: hub
  dataset.base: [7, 6, 5, 4]
  metric: chebyshev
  algorithm: primal_dual
  +bound.search_time: 0 # with thousands of clusters it would take minutes to near the planted cost
cases:
  - {algorithm.phase3: [paper, repaired]}
  - {dataset.beside: pile}
measures:
  rivals:
    _target_: minsum.experiments.scoring.rivals.rivals
    random: {_target_: minsum.baselines.solve_random, _partial_: true, random_state: "${seed}"}
quick:
  grid: {dataset.base: [5, 4]}
