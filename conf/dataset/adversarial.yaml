# The worst points for the primal-dual that a short search finds, for this k and ε.
_target_: minsum.experiments.datasets.adversarial.adversarial
n_points: 9
n_clusters: ${k}
epsilon: 0.1
n_steps: 200
random_state: ${seed}
