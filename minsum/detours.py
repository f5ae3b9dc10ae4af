"""The check of the triangle inequality on a large matrix, in tiles that stay in the cache."""

from minsum.arrays import Floats
from minsum.jit import kernel

_ROWS, _COLUMNS = 32, 768


def has_shorter_detour(matrix: Floats, slack: float) -> bool:
    """Whether some distance is above `slack` times a detour. The matrix must be symmetric."""
    return any(_in_rows(matrix, start, slack) for start in range(0, len(matrix), _ROWS))


@kernel
def _in_rows(matrix: Floats, start: int, slack: float) -> bool:
    last, stop = len(matrix) - 1, min(start + _ROWS, len(matrix))
    for left in range(0, stop, _COLUMNS):
        right = min(left + _COLUMNS, stop)
        for a in range(0, len(matrix), 4):  # four stops at once share a read of the distance
            b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
            from_a, from_b = matrix[a][left:right], matrix[b][left:right]
            from_c, from_d = matrix[c][left:right], matrix[d][left:right]
            for x in range(start, stop):
                to_a, to_b, to_c, to_d = matrix[x, a], matrix[x, b], matrix[x, c], matrix[x, d]
                direct, n_shorter = matrix[x][left:right], 0
                for y in range(len(direct)):
                    by_a_or_b = min(to_a + from_a[y], to_b + from_b[y])
                    by_c_or_d = min(to_c + from_c[y], to_d + from_d[y])
                    n_shorter += direct[y] > min(by_a_or_b, by_c_or_d) * slack
                if n_shorter:
                    return True
    return False
