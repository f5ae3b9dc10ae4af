description: Cost and coverage against ε on real data, with the baselines at the primal-dual's coverage.
grid:
  algorithm: primal_dual
  k: 10
  outliers: 0.01
  epsilon: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.75, 1]
  bound: auto
  bound.time_limit: 20
  +bound.target_gap: 0.09
cases:
  - {dataset: [thyroid, pageblocks, pendigits], dataset.sample: 3000}
measures:
  rivals:
    _target_: minsum.experiments.scoring.rivals.rivals
    kmeans: {_target_: minsum.baselines.solve_kmeans, _partial_: true}
    hst: {_target_: minsum.baselines.solve_hst, _partial_: true, n_trees: 1, max_steps: 2.0e+10}
    random: {_target_: minsum.baselines.solve_random, _partial_: true, random_state: "${seed}"}
quick:
  grid: {epsilon: [0.1, 0.5, 1], bound.time_limit: 0.5}
  cases: [{dataset: [iris, wine]}]
