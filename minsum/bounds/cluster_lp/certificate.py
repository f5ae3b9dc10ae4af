"""Write a tree of branching decisions and proofs as a flat certificate."""

from dataclasses import dataclass, field

import numpy as np

from minsum.bounds.bound import Bound
from minsum.bounds.checker import FORMAT_VERSION
from minsum.bounds.cluster_lp.geometry import GeometrySearch
from minsum.bounds.cluster_lp.pricing import Proof


@dataclass(eq=False)
class Tree:
    """A node's proof holds for all below it. Its children have `pair` together, and apart."""

    proof: Proof | None = None
    pair: tuple[int, int] = (-1, -1)
    children: list["Tree"] = field(default_factory=list)


def certify(tree: Tree, n_points: int, method: str) -> Bound:
    """The least bound of any leaf. docs/exact.md describes the certificate's entries."""
    pairs: list[tuple[int, int]] = []
    nodes, proofs, leaf_bounds = [], [], []
    stack = [(tree, 0.0)]
    while stack:
        node, bound = stack.pop()
        if node.proof is not None:
            nodes.append(len(pairs))
            proofs.append(node.proof)
            bound = max(bound, node.proof.bound)
        pairs.append(node.pair)
        stack.extend((child, bound) for child in reversed(node.children))
        if not node.children:
            leaf_bounds.append(bound)
    certificate = {
        "format_version": FORMAT_VERSION,
        "method": method,
        "pairs": np.array(pairs, dtype=np.int64),
        "nodes": np.array(nodes, dtype=np.int64),
        "prices": np.array([proof.prices for proof in proofs]).reshape(-1, n_points),
        "profits": np.array([proof.profit for proof in proofs]),
        "by_geometry": np.array(
            [proof.search == GeometrySearch.name for proof in proofs], dtype=np.int8
        ),
        "step_counts": np.array([len(proof.steps) for proof in proofs], dtype=np.int64),
        "steps": np.concatenate([np.empty(0, dtype=np.int16), *(proof.steps for proof in proofs)]),
    }
    return Bound(min(leaf_bounds), method, certificate)
