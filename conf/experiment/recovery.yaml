description: Agreement with planted clusters and outliers, given their true numbers, at ε = 0.1.
grid:
  dataset.n_points: 100
  dataset.n_clusters: 5
  dataset.n_outliers: 8
  k: 5
  outliers: 8
  algorithm: [primal_dual, hst, kmeans, search]
  seed: range(8)
  bound: exact
  bound.time_limit: 3
cases:
  - {dataset: [blobs, unequal, heavy_tails, background]}
  - {dataset: blobs, dataset.separation: 3}
  - {dataset: blobs, dataset.n_features: 20}
quick:
  grid: {dataset.n_points: 50, seed: 0, bound.time_limit: 0.5}
figures:
  recovery:
    x: dataset
    y: [adjusted_rand, outlier_precision, outlier_recall]
    caption: In the adjusted Rand index the outliers count as one more class.
  recovered_clusters:
    kind: clusters
    where: {dataset: background}
    caption: Five clusters in background noise.
