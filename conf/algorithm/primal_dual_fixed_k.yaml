# Algorithm 2 as printed: for k ≤ 4/ε it hands over to the fixed-k scheme.
defaults:
  - primal_dual
  - _self_

fixed_k:
  _target_: minsum.baselines.solve_fixed_k
  _partial_: true
  random_state: ${seed}
