# Algorithm 2, which for k ≤ 4/ε hands over to the fixed-k scheme, as in the paper.
defaults:
  - primal_dual
  - _self_

fixed_k:
  _target_: minsum.baselines.solve_fixed_k
  _partial_: true
  random_state: ${seed}
  centre_size: 1 # centres are means of this many points; above 1, only for sqeuclidean
