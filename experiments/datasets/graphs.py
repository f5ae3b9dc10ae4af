"""Metrics that are not Euclidean: shortest paths in graphs and trees."""

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import shortest_path

from minsum.arrays import Ints
from minsum.checks import Seed, check_integer, check_random_state, check_size
from minsum.instance import MAX_MATRIX_POINTS

from .dataset import Dataset


def random_graph(*, n_points: int, degree: float = 4.0, random_state: Seed = 0) -> Dataset:
    """Random edges, `degree` a vertex on average, beside a random tree that connects them all."""
    rng = _start(n_points, random_state)
    n_edges = max(0, round(n_points * degree / 2) - (n_points - 1))
    graph = nx.gnm_random_graph(n_points, n_edges, seed=_seed(rng))
    graph.add_edges_from(nx.random_labeled_tree(n_points, seed=_seed(rng)).edges)
    for edge in sorted(graph.edges):
        graph.edges[edge]["weight"] = int(rng.integers(1, 11))
    return _shortest_paths(graph)


def expander(*, n_points: int, degree: int = 3, random_state: Seed = 0) -> Dataset:
    """A connected random regular graph with unit edges.

    Such a graph is an expander with high probability, and expanders are the metrics that trees
    distort by Ω(log n).
    """
    rng = _start(n_points, random_state)
    if check_integer("degree", degree, 3) >= n_points or n_points * degree % 2:
        raise ValueError(f"no graph has {n_points} vertices that are all of degree {degree}")
    while True:
        graph = nx.random_regular_graph(degree, n_points, seed=_seed(rng))
        if nx.is_connected(graph):
            return _shortest_paths(graph)


def tree(
    *, n_points: int, n_clusters: int, separation: float = 20.0, random_state: Seed = 0
) -> Dataset:
    """`n_clusters` random trees with edges from 1 to 2, joined by edges of length `separation`."""
    rng = _start(n_points, random_state)
    if check_integer("n_clusters", n_clusters, 1) > n_points or not separation > 0:
        raise ValueError(
            f"a tree needs n_clusters ≤ n_points and separation > 0, got {n_clusters}, "
            f"{n_points} and {separation}"
        )
    labels = np.arange(n_points) % n_clusters
    graph = nx.empty_graph(n_points)
    for vertex in range(1, n_points):
        if vertex < n_clusters:
            graph.add_edge(vertex, int(rng.integers(vertex)), weight=separation)
        else:
            parent = rng.choice(np.arange(labels[vertex], vertex, n_clusters))
            graph.add_edge(vertex, int(parent), weight=rng.uniform(1, 2))
    return _shortest_paths(graph, labels)


def star(*, n_leaves: int, n_centre_points: int) -> Dataset:
    """Coincident points in the centre, and leaves that are 0.5 from them and 1 from each other."""
    n_points = check_integer("n_leaves", n_leaves, 1) + check_integer(
        "n_centre_points", n_centre_points, 1
    )
    _check_points(n_points)
    depths = np.repeat([0.0, 0.5], [n_centre_points, n_leaves])
    return Dataset((depths[:, None] + depths) * (1 - np.eye(n_points)), metric="precomputed")


def _check_points(n_points: int) -> None:
    check_integer("n_points", n_points, 2)
    check_size(n_points, MAX_MATRIX_POINTS, "a shortest-path metric", "a data set of points")


def _start(n_points: int, random_state: Seed) -> np.random.Generator:
    _check_points(n_points)
    return check_random_state(random_state)


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def _shortest_paths(graph: nx.Graph, labels: Ints | None = None) -> Dataset:
    edges = nx.to_scipy_sparse_array(graph, nodelist=range(len(graph)), dtype=float)
    return Dataset(shortest_path(edges, directed=False), labels, "precomputed")
