# Two concentric rings; the outer has radius 1.
_target_: minsum.experiments.datasets.points.rings
n_points: 200
inner_share: 0.5
inner_radius: 0.3
noise: 0.02
random_state: ${seed}
