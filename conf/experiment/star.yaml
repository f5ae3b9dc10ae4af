description: >-
  A star on which the constant of Theorem 10(3) is too small. Its leaves are two scales below its
  centre, and phase 3 puts them all into the centre's cluster. Nothing here is random.
grid:
  dataset: star
  dataset.n_leaves: [200, 400, 600, 800, 1000, 1200]
  k: 1
  algorithm: primal_dual
  algorithm.base: 5
  epsilon: 1
measures:
  slack: {_target_: minsum.experiments.measures.slack, opening_cost: 1}
quick:
  grid: {dataset.n_leaves: [200, 1000]}
figures:
  star_slack:
    x: dataset.n_leaves
    y: theorem_10
    caption: Theorem 10(3) fails above 1. The base is b = 5, and λ = 1 is among the values tried.
