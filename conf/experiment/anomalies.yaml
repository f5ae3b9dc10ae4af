description: >-
  Agreement with labelled outliers, given their share of the whole set, on at most 4,000 points. The
  baselines leave out as many points as the primal-dual.
grid:
  algorithm: primal_dual
  k: 10
  epsilon: 0.1
cases:
  - {dataset: chameleon_t4_8k, dataset.sample: 4000, outliers: 0.0951, k: 6}
  - {dataset: chameleon_t7_10k, dataset.sample: 4000, outliers: 0.0926, k: 9}
  - {dataset: hdbscan, dataset.sample: 4000, outliers: 0.2209, k: 6}
  - {dataset: cardio, dataset.sample: 4000, outliers: 0.0961}
  - {dataset: thyroid, dataset.sample: 4000, outliers: 0.0247}
  - {dataset: pageblocks, dataset.sample: 4000, outliers: 0.0946}
  - {dataset: pendigits, dataset.sample: 4000, outliers: 0.0227}
  - {dataset: satellite, dataset.sample: 4000, outliers: 0.3164}
  - {dataset: mnist, dataset.sample: 4000, outliers: 0.0921}
  - {dataset: mammography, dataset.sample: 4000, outliers: 0.0232}
  - {dataset: magic, dataset.sample: 4000, outliers: 0.3516}
  - {dataset: shuttle, dataset.sample: 4000, outliers: 0.0715}
  - {dataset: skin, dataset.sample: 4000, outliers: 0.2075}
  - {dataset: cover, dataset.sample: 4000, outliers: 0.0096}
measures:
  rivals:
    _target_: minsum.experiments.scoring.rivals.rivals
    kmeans: {_target_: minsum.baselines.solve_kmeans, _partial_: true}
    search: {_target_: minsum.solve, _partial_: true, random_state: 1} # the reference has seed 0
    random: {_target_: minsum.baselines.solve_random, _partial_: true, random_state: "${seed}"}
quick:
  cases: [{dataset: [blobs, background, heavy_tails], k: 3, outliers: 0.05}]
