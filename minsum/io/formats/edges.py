"""Edge lists below their numbers of nodes and edges: G-set, rudy and DIMACS.

Without that first row an edge list is a table of pairs.
"""

import re
from array import array
from collections.abc import Iterable, Iterator

import numpy as np

from minsum.io.formats.text import Line, TextFile
from minsum.io.limits import check_matrix_size
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.tables.numbers import plain_numbers, whole_number
from minsum.io.tables.pairs import Pairs, weights_from_pairs

_COMMENT = re.compile(r"\s*([#%]|c(\s|$))")
_COUNTS = re.compile(r"(?:p \w+ )?([0-9]{1,30})(?: \1)? ([0-9]{1,30})(?: [A-Za-z]\w*)?")
_NODE = re.compile("[0-9]{1,30}")


def is_edge_list(file: TextFile, sample: list[str]) -> bool:
    """A list that is cut short must still be recognised: as points it would be read."""
    rows = [words for _, words in _rows(enumerate(sample))]
    counts = _COUNTS.fullmatch(" ".join(rows[0])) if len(rows) > 1 else None
    if not counts or rows[0][0] == "p":
        return bool(counts)
    n_nodes, n_edges, edges = int(counts[1]), int(counts[2]), rows[1:]
    ends = [sorted(map(int, edge[:2])) for edge in edges if all(map(_NODE.fullmatch, edge[:2]))]
    pairs = {tuple(pair) for pair in ends if pair[0] < pair[-1] <= n_nodes}
    if len(pairs) < 0.45 * len(edges) or max(map(len, edges)) > 3:  # each may be listed both ways
        return False
    n_listed = sum(1 for _ in _rows(file.lines())) - 1 if n_edges < file.n_lines else None
    if len(rows[0]) == 2 and all(len(edge) == 3 for edge in edges):
        return n_listed == n_edges or n_edges > 3  # else it may be the shape of a table
    # The first row has the form of a point, so only a close fit tells it from one.
    all_fit = all(pair[0] < pair[-1] <= n_nodes for pair in ends) and len(ends) == len(edges)
    covers = len(edges) < n_edges or len({end for pair in pairs for end in pair}) >= 0.8 * n_nodes
    return n_listed == n_edges > 4 and all_fit and covers


def read_edge_list(file: TextFile, options: ReadOptions) -> FileData:
    rows = _rows(file.lines())
    counts = _COUNTS.fullmatch(" ".join(next(rows)[1]))
    assert counts is not None
    n_nodes, n_edges = int(counts[1]), int(counts[2])
    check_matrix_size(n_nodes)
    numbers, ends, weights = array("q"), array("q"), array("d")
    for row, words in rows:
        if len(words) not in (2, 3):
            raise FileError(f"row {row} is not an edge: two nodes and perhaps a weight")
        nodes = [whole_number(word, f"row {row}: a node") for word in words[:2]]
        if max(nodes) > n_nodes:
            raise FileError(f"row {row}: there is no node {max(nodes)} among {n_nodes}")
        numbers.append(row)
        ends.extend(nodes)
        weights.extend(plain_numbers(words[2:], row) or [1.0])
    base = min(min(ends, default=1), 1)
    if max(ends, default=0) - base >= n_nodes:
        raise FileError(f"it has both node 0 and node {n_nodes}, but declares {n_nodes} nodes")
    first, second = np.array(ends).reshape(-1, 2).T - base
    names = [str(base + node) for node in range(n_nodes)]
    pairs = Pairs(names, first, second, np.array(weights), np.array(numbers))
    if n_edges not in (len(weights), pairs.n_distinct()):
        raise FileError(
            f"the first row declares {n_edges:,} edges, but {len(weights):,} are listed"
        )
    return weights_from_pairs(pairs, options)


def _rows(lines: Iterable[Line]) -> Iterator[tuple[int, list[str]]]:
    for row, text in lines:
        words = re.findall(r"[^\s,]+", text) if text.count(",") > text.count(" ") else text.split()
        if words and not _COMMENT.match(text):
            words = [word.rstrip(",") for word in words]
            yield row, words[words[0] in ("e", "a") and len(words) > 2 :]
