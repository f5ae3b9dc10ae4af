"""Write a tree of branching decisions and proofs as a flat certificate."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from minsum.arrays import Ints
from minsum.bounds.bound import Bound
from minsum.bounds.checker import FORMAT_VERSION
from minsum.bounds.cluster_lp.generation import AnyProof
from minsum.bounds.cluster_lp.geometry import GeometrySearch
from minsum.bounds.cluster_lp.pricing import Proof


@dataclass(eq=False)
class Tree(Generic[AnyProof]):
    """A node's proof holds for all below it. `pair` names the decision between its children."""

    proof: AnyProof | None = None
    pair: tuple[int, int] = (-1, -1)
    children: list["Tree[AnyProof]"] = field(default_factory=list)

    def flatten(self) -> tuple[Ints, Ints, list[AnyProof], float]:
        """The pairs in preorder, the rows that have a proof, those proofs, and the least bound.

        A proof is left out unless it is the best on the way to some leaf.
        """
        pairs: list[tuple[int, int]] = []
        needed: dict[int, AnyProof] = {}
        leaf_bounds = []
        stack: list[tuple[Tree[AnyProof], int, AnyProof | None]] = [(self, -1, None)]
        while stack:
            node, row, best = stack.pop()
            if node.proof is not None and (best is None or node.proof.bound > best.bound):
                row, best = len(pairs), node.proof
            pairs.append(node.pair)
            stack.extend((child, row, best) for child in reversed(node.children))
            if not node.children:
                leaf_bounds.append(best.bound if best else 0.0)
                needed |= {row: best} if best else {}
        rows = np.array(pairs, dtype=np.int64), np.array(list(needed), dtype=np.int64)
        return *rows, list(needed.values()), min(leaf_bounds)


def certify(tree: Tree[Proof], n_points: int, method: str) -> Bound:
    """The least bound of any leaf. docs/exact.md describes the certificate's entries."""
    pairs, nodes, proofs, value = tree.flatten()
    certificate = {
        "format_version": FORMAT_VERSION,
        "method": method,
        "pairs": pairs,
        "nodes": nodes,
        "prices": np.array([proof.prices for proof in proofs]).reshape(-1, n_points),
        "profits": np.array([proof.profit for proof in proofs]),
        "by_geometry": np.array(
            [proof.search == GeometrySearch.name for proof in proofs], dtype=np.int8
        ),
        "step_counts": np.array([len(proof.steps) for proof in proofs], dtype=np.int64),
        "steps": np.concatenate([np.empty(0, dtype=np.int16), *(proof.steps for proof in proofs)]),
    }
    return Bound(value, method, certificate)
