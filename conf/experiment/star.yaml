description: >-
  A star on which the value of c that ends the proof of Theorem 10 is too small. The theorem only
  says that some c exists, which is true. The leaves are two scales below the centre, and phase 3
  puts them all into the centre's cluster. Nothing here is random.
grid:
  dataset: star
  dataset.n_leaves: [200, 400, 600, 800, 1000, 1200]
  k: 1
  algorithm: primal_dual
  algorithm.base: 5
  epsilon: 1
measures:
  slack: {_target_: minsum.experiments.scoring.measures.slack, opening_cost: 1}
quick:
  grid: {dataset.n_leaves: [200, 1000]}
figures:
  star_slack:
    x: dataset.n_leaves
    y: theorem_10
    caption: >-
      Above 1, Theorem 10(3) needs a larger c than its proof's 18b³/(b − 1). The base is b = 5, and
      λ = 1 is among the values tried.
