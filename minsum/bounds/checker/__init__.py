"""Recompute a bound from the data and a certificate, trusting nothing in the certificate.

This folder is all that a sceptic must read, beside the distances of `Instance`. It imports no
method that finds certificates. Each formula here is a lower bound for *any* numbers that pass the
checks on shape and sign; docs/bounds.md and docs/exact.md have the proofs.
"""

import math

import numpy as np

from minsum.bounds.checker.format import FORMAT_VERSION, Certificate, check_format
from minsum.bounds.checker.low_rank import check_low_rank
from minsum.bounds.checker.neighbour import check_neighbour
from minsum.bounds.checker.rounding import UNDERFLOW
from minsum.bounds.checker.sdp import check_sdp
from minsum.instance import Instance, check_instance

__all__ = ["FORMAT_VERSION", "Certificate", "check_certificate", "check_format", "load_kernels"]

_FORMULAS = {"neighbour": check_neighbour, "sdp": check_sdp, "low_rank": check_low_rank}


def check_certificate(instance: Instance, certificate: Certificate) -> float:
    """The lower bound that `certificate` proves for `instance`, which may be 0.

    A malformed certificate raises ValueError.
    """
    check_instance(instance)
    method = check_format(certificate)
    if method not in _FORMULAS:
        from minsum.bounds.checker.cluster_lp import check_cluster_lp  # these need numba
        from minsum.bounds.checker.regions import check_regions

        return (check_regions if method == "regions" else check_cluster_lp)(instance, certificate)
    with np.errstate(over="ignore", invalid="ignore"):
        value = _FORMULAS[method](instance, certificate)
    # An overflow proves nothing.
    return value - UNDERFLOW if UNDERFLOW < value < math.inf else 0.0


def load_kernels(instance: Instance) -> None:
    """Compile what a check on `instance` may need, so that a caller can do it off its clock."""
    from minsum.bounds.checker.cluster_lp import load_replays

    load_replays(instance)
