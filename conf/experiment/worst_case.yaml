description: >-
  A hill-climbing search for the nine points on which the primal-dual does worst. Only k = 5 at ε = 1
  is within Theorem 8, and larger instances can be far worse, as dataset=hub is.
grid:
  dataset: adversarial
  dataset.n_steps: 400
  k: [2, 3, 5]
  algorithm: [primal_dual, exact]
  seed: range(4)
  bound: exact
cases:
  - {dataset.epsilon: 0.1, epsilon: 0.1}
  - {dataset.epsilon: 1, epsilon: 1}
quick:
  grid: {dataset.n_steps: 30, k: [2, 5], seed: 0}
figures:
  worst_ratios:
    x: k
    y: [ratio, coverage]
    caption: Each seed is one search, against the primal-dual at the panel's ε.
  worst_instance:
    kind: clusters
    largest: ratio_low
    caption: The worst nine points found, whose coordinates and labels are in worst_instance.csv.
