"""From the coarse program's best entry to exactly n' slots in exactly k clusters."""

from collections import Counter

from ..slots import Slots
from ..tables import NONE_OPEN
from ..tree import Tree
from .program import CoarseProgram
from .tables import Table

# The nodes of a cluster's slots, from the lowest to the highest.
Cluster = list[int]


def trace_coarse_slots(program: CoarseProgram) -> Slots:
    """The entry may have spare slots and too few clusters. Mending either raises no charge."""
    tree, k, n_slots = program.tree, program.n_clusters, program.n_slots
    clusters = _trace(*program.best) if program.best else _even(0, k, n_slots)
    _drop_unfillable(tree, clusters)
    for _ in range(sum(map(len, clusters)) - n_slots):
        _pop_dearest(tree, clusters)
    clusters = [cluster for cluster in clusters if cluster]
    while len(clusters) < k:
        clusters.append([_pop_dearest(tree, clusters)])
    slots: Slots = [{} for _ in tree]
    for label, cluster in enumerate(clusters):
        for position, number in Counter(cluster).items():
            slots[position][label] = number
    return slots


def _even(position: int, n_clusters: int, n_slots: int) -> list[Cluster]:
    return [[position] * ((n_slots + i) // n_clusters) for i in range(n_clusters)]


def _trace(root: Table, place: int) -> list[Cluster]:
    clusters: list[Cluster] = []
    pending: list[tuple[Table, int, Cluster]] = [(root, place, [])]  # with the open cluster
    while pending:
        table, place, cluster = pending.pop()
        entry = table.entries[place]
        if not table.sources:
            clusters += _even(table.position, int(entry["n_clusters"]), int(entry["n_slots"]))
        elif len(table.sources) == 1 and entry["second"] > 0:
            if entry["n_open"] == NONE_OPEN:
                clusters.append(cluster := [])
            cluster[:0] = [table.position] * int(entry["second"])
        for source, field in zip(table.sources, ("first", "second"), strict=False):
            pending.append((source, int(entry[field]), cluster))
    return clusters


def _drop_unfillable(tree: Tree, clusters: list[Cluster]) -> None:
    """Where a subtree has more slots than points, the largest clusters at its top lose some."""
    present: list[list[Cluster]] = [[] for _ in tree]
    for cluster in clusters:
        for position in set(cluster):
            present[position].append(cluster)
    n_inside = Counter(position for cluster in clusters for position in cluster)
    for position, node in reversed(list(enumerate(tree))):
        n_slots = n_inside[position] + sum(n_inside[child] for child in node.children)
        for _ in range(n_slots - len(node.points)):
            holders = (cluster for cluster in present[position] if position in cluster)
            max(holders, key=len).remove(position)
        n_inside[position] = min(n_slots, len(node.points))


def _pop_dearest(tree: Tree, clusters: list[Cluster]) -> int:
    """Take away the slot with the greatest charge; an only slot comes last."""
    dearest = max(filter(None, clusters), key=lambda c: ((len(c) - 1) * tree[c[-1]].height, len(c)))
    return dearest.pop()
