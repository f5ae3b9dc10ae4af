description: CPU time of Algorithm 2 against n, ε and the aspect ratio Δ. No ratio is studied here.
grid:
  algorithm: primal_dual
  k: 10
  outliers: 0.02
  epsilon: 0.5
  seed: range(5)
cases:
  - {dataset: blobs, dataset.n_clusters: 10, dataset.n_points: [2000, 3000, 4000, 6000, 8000]}
  - {dataset: uniform, dataset.n_points: 1000, epsilon: [1.0e-12, 1.0e-8, 1.0e-4, 0.01, 0.1]}
  - {dataset: multiscale, dataset.n_points: 400, dataset.decades: [4, 8, 16, 32, 64]}
measures:
  aspect_ratio: {_target_: minsum.experiments.scoring.measures.aspect_ratio}
quick:
  grid: {seed: range(2)}
  cases:
    - {dataset: blobs, dataset.n_clusters: 10, dataset.n_points: [125, 250, 500]}
    - {dataset: uniform, epsilon: [1.0e-12, 1.0e-4, 0.1]}
    - {dataset: multiscale, dataset.n_points: 100, dataset.decades: [4, 16, 64]}
figures:
  time_vs_size:
    where: {dataset: blobs}
    x: n_points
    log_x: true
    y: cpu_seconds
    caption: Both axes are logarithmic, so the slope is the power of n.
  time_vs_epsilon:
    where: {dataset: uniform}
    x: epsilon
    log_x: true
    y: cpu_seconds
    caption: What a smaller ε costs in time.
  time_vs_aspect_ratio:
    where: {dataset: multiscale}
    x: log_aspect_ratio
    along: dataset.decades
    log_x: true
    y: cpu_seconds
    caption: Both axes are logarithmic, so the slope is the power of log Δ.
