"""The limits on time and memory."""

from minsum.checks import TooLargeError

INSTEAD = "solve, or a small subsample (such as subsample=300, with no guarantee),"


class Budget:
    """Steps for all trees together, and bytes for one."""

    def __init__(self, max_steps: float, max_bytes: float) -> None:
        self.max_steps, self.max_bytes = max_steps, max_bytes
        self.n_steps = 0.0

    def spend(self, n_steps: float) -> None:
        self.n_steps += n_steps
        if self.n_steps > self.max_steps:
            raise TooLargeError(
                f"solve_hst takes at most max_steps={self.max_steps:g} steps, and these trees need "
                f"more, even with coarse tables; raise max_steps, lower n_trees, or use {INSTEAD} "
                "instead"
            )

    def hold(self, n_bytes: int) -> None:
        if n_bytes > self.max_bytes:
            raise TooLargeError(
                f"solve_hst takes at most {self.max_bytes / 1e9:g} GB of coarse tables, and a tree "
                f"on these points needs more; use {INSTEAD} instead"
            )
