description: >-
  When the min-sum optimum separates two concentric rings, under squared distances. The paper says
  that there are such cases, and names no sizes. The outer ring has radius 1.
grid:
  dataset: rings
  dataset.n_points: 60
  dataset.inner_radius: [0.1, 0.5]
  dataset.inner_share: [0.5, 0.6, 0.7, 0.8, 0.9]
  k: 2
  algorithm: [search, primal_dual, kmeans]
  seed: range(5)
  bound: exact
  bound.time_limit: 4
quick:
  grid: {dataset.n_points: 30, dataset.inner_share: [0.5, 0.8], seed: 0, bound.time_limit: 1}
figures:
  rings_recovered:
    x: dataset.inner_share
    y: [adjusted_rand, equal_ratio]
    caption: An adjusted Rand index of 1 means that the two clusters are the two rings.
  rings:
    kind: clusters
    where: {dataset.inner_radius: 0.1, dataset.inner_share: [0.5, 0.8]}
    caption: Rings with equally many points, and with four in five on the inner ring.
