# The paper's Algorithm 2.
_target_: minsum.solve_primal_dual
epsilon: ${epsilon}
base: null # b; null: the smallest that the theorem allows
