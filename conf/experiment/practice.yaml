description: >-
  The primal-dual's ratio on the public library, on both sides of k = 4/ε, with a close bound and
  with every baseline at its coverage. Sets of points are sampled down to 2,000.
grid:
  algorithm: primal_dual
  k: 10
  outliers: 0.01
  epsilon: [0.1, 0.5]
  bound: auto
  bound.time_limit: 20
  +bound.target_gap: 0.08
cases:
  - dataset: [a1, a3, d31, birch1, rl5934]
    dataset.sample: 2000
    k: 25
    epsilon: 0.2
    experiment.measures.rivals.hst.max_steps: 1.0e+11
  - dataset: &points [
      thyroid, pageblocks, pendigits, satellite, mnist, mammography, magic, shuttle, smtp, skin,
      cover, statlog, u2152, fl3795, rl5934, d15112, s1, s2, s3, s4, a1, a3, unbalance, d31, birch1,
      chameleon_t4_8k, chameleon_t7_10k, hdbscan,
    ]
    dataset.sample: 2000
    metric: [sqeuclidean, euclidean]
  - {dataset: *points, dataset.sample: 2000, k: 5, outliers: 0.05, epsilon: [0.5, 1]}
  - {dataset: [pmed20, pmed30, pmed40, si535, si1032]}
measures:
  rivals:
    _target_: minsum.experiments.scoring.rivals.rivals
    kmeans: {_target_: minsum.baselines.solve_kmeans, _partial_: true}
    search: {_target_: minsum.solve, _partial_: true, random_state: 1} # the reference has seed 0
    hst: {_target_: minsum.baselines.solve_hst, _partial_: true, n_trees: 10, max_steps: 3.0e+10}
    random: {_target_: minsum.baselines.solve_random, _partial_: true, random_state: "${seed}"}
  losses: {_target_: minsum.experiments.scoring.losses.losses}
quick:
  grid: {k: 6, epsilon: [0.2, 1], bound.time_limit: 0.5}
  cases:
    - {dataset: [iris, wine]}
    - {dataset: [uniform, heavy_tails], dataset.n_points: 100, metric: euclidean}
    - {dataset: graph}
