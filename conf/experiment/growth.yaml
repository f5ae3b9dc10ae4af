description: >-
  The ratios of the primal-dual and of one tree from 20 to 5,000 points, in two families of graphs
  and on samples of two sets under Euclidean distance.
grid:
  algorithm: primal_dual
  k: 10
  epsilon: 0.5
  seed: range(4)
cases:
  - dataset: [expander, graph]
    dataset.n_points: [5000, 2000]
    seed: range(2)
    experiment.measures.rivals.hst.max_steps: 1.0e+11
  - dataset: [d15112, pendigits]
    dataset.sample: [5000, 2000]
    metric: euclidean
    seed: range(2)
    experiment.measures.rivals.hst.max_steps: 3.0e+10
  - {dataset: [expander, graph], dataset.n_points: &small [1000, 500, 200, 100, 50, 20]}
  - {dataset: [d15112, pendigits], dataset.sample: *small, metric: euclidean}
measures:
  rivals:
    _target_: minsum.experiments.scoring.rivals.rivals
    hst:
      _target_: minsum.baselines.solve_hst
      _partial_: true
      n_trees: 3
      max_steps: 6.0e+9
      random_state: ${seed}
    random: {_target_: minsum.baselines.solve_random, _partial_: true, random_state: "${seed}"}
quick:
  grid: {dataset.n_points: [20, 50, 100], seed: range(2)}
  cases: [{dataset: expander}, {dataset: uniform, metric: euclidean}]
