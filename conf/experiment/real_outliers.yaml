defaults:
  - real_epsilon
  - _self_

description: The same data and baselines as real_epsilon, against the share of outliers.
grid:
  outliers: [0, 0.01, 0.02, 0.05, 0.1, 0.2]
  epsilon: 0.5
quick:
  grid: {outliers: [0, 0.05, 0.2], epsilon: 0.5}
