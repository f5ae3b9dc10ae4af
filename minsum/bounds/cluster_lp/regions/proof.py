"""Prove the largest profit under each tariff, cell by cell, and write the proofs down."""

from collections.abc import Generator
from dataclasses import dataclass, field

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.bound import Bound
from minsum.bounds.checker import FORMAT_VERSION
from minsum.bounds.cluster_lp.certificate import Tree
from minsum.bounds.cluster_lp.geometry import GeometrySearch
from minsum.bounds.cluster_lp.pricing import Pricer
from minsum.bounds.cluster_lp.regions.ascent import RegionAscent
from minsum.bounds.cluster_lp.regions.partition import Partition
from minsum.bounds.cluster_lp.regions.tariffs import N_LEVELS, common_cap
from minsum.bounds.cluster_lp.trees import Steps
from minsum.objective import cluster_cost


@dataclass(frozen=True, eq=False)
class RegionProof:
    prices: Floats  # [level, point]
    profits: Floats  # [level, region]
    bound: float
    step_counts: Ints  # [level, cell]
    steps: Steps = field(repr=False)
    search: str = GeometrySearch.name


def prove_tariffs(ascent: RegionAscent, slack: float) -> Generator[None, None, RegionProof | None]:
    """Prove the estimate to within `slack`, and hand over the sets that turn up."""
    tariffs, relaxation, prices = ascent.tariffs, ascent.relaxation, ascent.prices
    instance, partition = tariffs.instance, tariffs.partition
    ceilings, share = tariffs.ceilings(prices, ascent.profits), slack / instance.n_clusters
    profits, found, parts = np.zeros(len(ceilings)), [], []
    step_counts = np.zeros((N_LEVELS, len(partition.regions)), dtype=np.int64)
    for level, cell in np.ndindex(step_counts.shape):
        tariff = level * tariffs.shape[1] + int(partition.regions[cell])
        if not tariffs.has_sets[tariff]:
            continue
        pricer, paid = (
            Pricer(relaxation, partition.walls[cell]),
            tariffs.prices_under(prices, tariff),
        )
        proof = yield from pricer.prove(relaxation, paid, float(ceilings[tariff]), share)
        if proof is None:
            return None
        for members in pricer.take_found():
            found.append((members, cluster_cost(instance.X, instance.metric, members), tariff))
        profits[tariff] = max(profits[tariff], proof.profit)
        step_counts[level, cell] = len(proof.steps)
        parts.append(proof.steps)
    ascent.note_missed(found)
    # The checker adds up in its own way, and allows for its rounding too.
    bound = relaxation.rounded_up(tariffs.value(prices, profits, 4 * relaxation.rounding))
    steps = np.concatenate(parts)
    return RegionProof(prices, profits.reshape(tariffs.shape), bound, step_counts, steps)


def certify_regions(tree: Tree[RegionProof], partition: Partition) -> Bound:
    """The least bound of any leaf. docs/exact.md describes the certificate's entries."""
    pairs, nodes, proofs, value = tree.flatten()
    certificate = {
        "format_version": FORMAT_VERSION,
        "method": "regions",
        "cuts": partition.cuts,
        "positions": partition.positions,
        "regions": partition.regions,
        "homes": partition.homes,
        "pairs": pairs,
        "nodes": nodes,
        "prices": np.array([proof.prices for proof in proofs]),
        "profits": np.array([proof.profits for proof in proofs]),
        "caps": np.array([common_cap(proof.prices) for proof in proofs]),
        "step_counts": np.array([proof.step_counts for proof in proofs]),
        "steps": np.concatenate([proof.steps for proof in proofs]),
    }
    return Bound(value, "regions", certificate)
