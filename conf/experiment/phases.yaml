description: The sizes at which phase 2 begins to block and phase 3 to discard, on samples of real data.
grid:
  algorithm: primal_dual
  k: 10
  outliers: 0.01
  epsilon: [0.1, 0.5, 1]
cases:
  - dataset: [shuttle, skin, cover, smtp, d15112]
    dataset.sample: [10000, 3000, 1000, 300, 100, 50, 20]
measures:
  phases: {_target_: minsum.experiments.scoring.losses.phases}
quick:
  grid: {epsilon: [0.1, 1]}
  cases: [{dataset: heavy_tails, dataset.n_points: [20, 100, 400]}]
