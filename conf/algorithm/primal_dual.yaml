# The paper's Algorithm 2.
_target_: minsum.solve_primal_dual
epsilon: ${epsilon}
base: null # b; null: ⌈1 + 3/ε⌉
