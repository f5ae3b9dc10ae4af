# The paper's Algorithm 2.
_target_: minsum.solve_primal_dual
epsilon: ${epsilon}
base: null # b; null: ⌈1 + 3/ε⌉
phase3: paper # or repaired, our variant with the ratio O(1/ε³)
