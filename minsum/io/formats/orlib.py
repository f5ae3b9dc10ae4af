"""OR-Library p-median graphs (Beasley 1985), read as their shortest-path distances."""

import re
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from minsum.io.formats.text import TextFile
from minsum.io.limits import MAX_COLUMNS, check_matrix_size
from minsum.io.record import FileData, FileError
from minsum.io.tables.matrices import matrix_data
from minsum.io.tables.numbers import plain_numbers, whole_number

_HEADER = re.compile(r"\s*([0-9]{1,30})\s+([0-9]{1,30})\s+([0-9]{1,30})\s*")
_EDGE = re.compile(r"\s*([0-9]{1,30})\s+([0-9]{1,30})\s+\S+\s*")
_CONVINCING_EDGES = 20


def is_orlib(file: TextFile, sample: list[str], wants_matrix: bool) -> bool:
    """A graph is also a table of three columns, so its first line has to fit the others.

    A graph that is damaged or cut short must still be recognised: as points it would be read
    without complaint.
    """
    header = _HEADER.fullmatch(sample[0])
    if not header or len(sample) < 2:
        return False
    n_nodes, n_edges, n_medians = map(int, header.groups())
    ends = [(int(edge[1]), int(edge[2])) for edge in map(_EDGE.fullmatch, sample[1:]) if edge]
    share = sum(a != b and 1 <= min(a, b) <= max(a, b) <= n_nodes for a, b in ends) / (
        len(sample) - 1
    )
    if share < 0.5 or not 1 <= n_medians <= n_nodes:
        return False
    if wants_matrix:
        return True
    long_enough = len(sample) > _CONVINCING_EDGES
    if n_edges < file.n_lines and n_edges == sum(1 for _ in file.lines()) - 1:
        return share == 1 or long_enough
    plausible = n_medians < n_nodes <= n_edges + 1 and share >= 0.9
    return plausible and (long_enough or n_nodes > MAX_COLUMNS)


def read_orlib(file: TextFile) -> FileData:
    lines = file.lines()
    row, text = next(lines)
    header = _HEADER.fullmatch(text)
    if not header or not int(header[1]):
        raise FileError(f"row {row} must give the numbers of nodes, edges and medians")
    n_nodes, n_edges, n_medians = map(int, header.groups())
    check_matrix_size(n_nodes)
    lengths = {}
    n_listed = 0
    for row, text in lines:
        ends, length = _edge(text.split(), row, n_nodes)
        lengths[ends] = length  # of repeated edges the last counts, as in the published optima
        n_listed += 1
    if n_listed != n_edges:
        raise FileError(f"the first row declares {n_edges:,} edges, but {n_listed:,} are listed")
    pairs = np.array(list(lengths), dtype=np.int32).reshape(-1, 2).T
    graph = csr_array((list(lengths.values()), tuple(pairs)), (n_nodes, n_nodes), dtype=float)
    _, parts = connected_components(graph, directed=False)
    if parts.any():
        raise FileError(f"no path joins node 1 to node {np.flatnonzero(parts)[0] + 1}")
    note = f"shortest paths in an OR-Library graph of {n_edges:,} edges, whose own k is {n_medians}"
    return replace(matrix_data(dijkstra(graph, directed=False)), notes=(note,))


def _edge(words: list[str], row: int, n_nodes: int) -> tuple[tuple[int, int], float]:
    if len(words) != 3:
        raise FileError(f"row {row} has {len(words)} values, but an edge is two nodes and a length")
    low, high = sorted(whole_number(word, f"row {row}: a node") for word in words[:2])
    if low < 1 or high > n_nodes:
        raise FileError(f"row {row}: the nodes are numbered from 1 to {n_nodes}")
    (length,) = plain_numbers(words[2:], row)
    if length < 0:
        raise FileError(f"row {row}: a length cannot be negative")
    return (low - 1, high - 1), length
