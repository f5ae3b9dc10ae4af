description: >-
  The primal-dual on whole sets of over 5,000 points, as a check on the samples of practice. The
  bounds for n′ are the library's records.
grid:
  algorithm: primal_dual
  k: 10
  outliers: 0.01
  epsilon: 0.5
cases:
  - {dataset: [magic, d15112, mammography, mnist, pendigits, satellite, pageblocks]}
measures:
  rivals:
    _target_: minsum.experiments.scoring.rivals.rivals
    kmeans: {_target_: minsum.baselines.solve_kmeans, _partial_: true}
    random: {_target_: minsum.baselines.solve_random, _partial_: true, random_state: "${seed}"}
quick:
  cases: [{dataset: breast_cancer}]
