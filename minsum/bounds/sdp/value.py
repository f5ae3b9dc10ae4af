"""What a semidefinite certificate is worth, worked out without the checker.

The checker is thus a second opinion. Each allowance for rounding is three times the checker's, so
the checker never gives less.
"""

import math

import numpy as np
from scipy.sparse import coo_array

from minsum.arrays import Floats
from minsum.bounds.checker import Certificate
from minsum.instance import Instance

_EPS = float(np.finfo(np.float64).eps)
_UNDERFLOW = 2e-300


@np.errstate(over="ignore", invalid="ignore")
def value_of(instance: Instance, certificate: Certificate) -> float:
    """The formula of docs/bounds.md, with every entry of R taken a little too low."""
    n, factor = instance.n_points, certificate["factor"]
    n_terms = factor.shape[1] + 8 * len(certificate["weights"]) + (instance.n_features or 0) + n
    slack = 6 * (n_terms + 16) * _EPS
    # One more coordinate raises each product by its allowance.
    raised = np.column_stack([factor, math.sqrt(slack) * np.linalg.norm(factor, axis=1)])
    kernel = raised @ raised.T
    excess = kernel[:n, :n] - instance.distance_matrix() * ((1 - slack) / 2)
    excess -= _triangle_terms(certificate, n, slack)
    if (transfers := certificate.get("transfers")) is not None:
        excess += transfers.T - transfers
        excess += slack * (np.abs(transfers) + np.abs(transfers.T))
    own = excess.diagonal().copy()
    charges = 2 * kernel[n, :n] + np.minimum(own, 0) + np.maximum(excess, 0).sum(axis=1)
    kept = np.sort(charges)[instance.n_outliers :]
    value = -kept.sum() - slack * np.abs(kept).sum() - instance.n_clusters * kernel[n, n]
    is_sound = np.isfinite(charges).all() and _UNDERFLOW < value < math.inf
    return float(value - _UNDERFLOW) if is_sound else 0.0


def _triangle_terms(certificate: Certificate, n: int, slack: float) -> Floats:
    apex, left, right = certificate["triangles"].T
    signs = np.array([1, 1, -1, -1]) - slack
    cells = np.concatenate([apex, apex, left, apex]), np.concatenate([left, right, right, apex])
    half = coo_array((np.outer(signs, certificate["weights"] / 2).ravel(), cells), shape=(n, n))
    terms: Floats = (half + half.T).toarray()
    return terms
