import math
from functools import cache

import numpy as np
import pytest

from minsum import Instance, lower_bound, solve
from minsum.bounds import check_certificate
from minsum.bounds.bound import Goal
from tests.library.bounds.one_turn import sdp_bound
from tests.oracles import brute_force_optimum, small_instance

INSTANCE = Instance([0, 1, 10, 12, 100], n_clusters=2, n_outliers=1)
NEIGHBOUR = {"format_version": 1, "method": "neighbour", "multiplier": 4.0, "blocks": np.zeros(5)}
SDP = {
    "format_version": 1,
    "method": "sdp",
    "factor": np.ones((6, 2)),
    "transfers": np.zeros((5, 5)),
    "triangles": np.array([[0, 1, 2]]),
    "weights": np.ones(1),
}


@cache
def honest_cases():
    """Certificates that nearly reach the optimum, so that little is left to gain by a trick."""
    cases = []
    for instance in map(small_instance, range(21)):
        if (optimum := brute_force_optimum(instance)) > 0:
            semidefinite = sdp_bound(instance, Goal(solve(instance), math.inf, 1e-4))
            cases += [
                (instance, optimum, b.certificate) for b in (lower_bound(instance), semidefinite)
            ]
    return cases


def doctor(certificate, n, rng):
    forged = dict(certificate)
    if forged["method"] == "neighbour":
        forged["multiplier"] *= 10.0 ** rng.choice([-300, -1, 0.01, 1, 17, 290])
        forged["blocks"] = rng.integers(rng.integers(1, 4), size=n)
        return forged
    size = np.abs(forged["factor"]).max(initial=0) * 10.0 ** rng.choice([-6, -2, 0, 8, 140])
    trick = rng.integers(5)
    if trick == 0:
        forged["factor"] = forged["factor"] + size * rng.normal(size=forged["factor"].shape)
    elif trick == 1:
        forged["factor"] = forged["factor"] * (1 + 10.0 ** rng.integers(-6, 20))
    elif trick == 2:
        forged["transfers"] = forged.get("transfers", 0) + size**2 * rng.choice(
            [1, -1]
        ) * rng.random((n, n))
    elif trick == 3:  # corners may repeat
        forged["triangles"] = np.vstack([forged["triangles"], rng.integers(n, size=(3, 3))])
        forged["weights"] = np.append(forged["weights"], size**2 * rng.random(3))
    else:  # with one cluster of all points this column adds nothing but cancellation
        forged["factor"] = np.column_stack([forged["factor"], size * np.append(np.ones(n), -n)])
    return forged


def test_a_doctored_certificate_gets_no_more_than_the_optimum():
    rng, close = np.random.default_rng(0), 0
    for instance, optimum, certificate in honest_cases():
        for _ in range(60):
            forged = doctor(certificate, instance.n_points, rng)
            if instance.metric == "precomputed" and "blocks" in forged:
                forged["blocks"] = certificate["blocks"]
            value = check_certificate(instance, forged | {"value": 1e99})
            assert 0 <= value <= optimum
            close += value > 0.999 * optimum
    assert close > 100


def test_a_certificate_for_other_data_or_counts_proves_only_what_holds_there():
    rng = np.random.default_rng(0)
    for instance, _, certificate in honest_cases():
        X, k, z, metric = instance.X, instance.n_clusters, instance.n_outliers, instance.metric
        order = rng.permutation(len(X))
        shuffled = X[order][:, order] if metric == "precomputed" else X[order]
        for other in [(0.99 * X, k, z), (shuffled, k, z), (X, k + 1, z), (X, k, z + 1)]:
            other = Instance(*other, metric)
            assert check_certificate(other, certificate) <= brute_force_optimum(other)


@pytest.mark.parametrize("method", ["neighbour", "sdp"])
def test_cancellation_between_huge_terms_gains_nothing(method):
    # In exact arithmetic each of these certificates proves the optimum, with nothing to spare.
    instance = Instance(np.random.default_rng(0).normal(size=(7, 2)), n_clusters=1)
    optimum = brute_force_optimum(instance)
    for size in np.geomspace(1e4, 1e150, 300):
        if method == "neighbour":
            certificate = NEIGHBOUR | {"multiplier": size, "blocks": np.zeros(7)}
        else:
            factor = size * np.append(np.ones(7), -7)[:, None]
            certificate = SDP | {"factor": factor, "transfers": np.zeros((7, 7)), "weights": [0]}
        assert check_certificate(instance, certificate) <= optimum


@pytest.mark.parametrize(
    ("certificate", "cause"),
    [
        (None, "mapping"),
        ({}, "format_version"),
        (NEIGHBOUR | {"format_version": 2}, "upgrade"),
        (NEIGHBOUR | {"method": "trust me"}, "method"),
        (NEIGHBOUR | {"multiplier": -1.0}, "negative"),
        (NEIGHBOUR | {"multiplier": math.nan}, "finite"),
        (NEIGHBOUR | {"multiplier": math.inf}, "finite"),
        (NEIGHBOUR | {"multiplier": "4"}, "finite"),
        (NEIGHBOUR | {"multiplier": np.ones(5)}, "shape"),
        (NEIGHBOUR | {"blocks": np.zeros(4)}, "shape"),
        (NEIGHBOUR | {"method": "sdp"}, "present"),
        (SDP | {"factor": np.ones((5, 2))}, "shape"),
        (SDP | {"factor": np.full((6, 2), math.nan)}, "finite"),
        (SDP | {"factor": np.full((6, 2), 1j)}, "finite"),  # its square is not semidefinite
        (SDP | {"transfers": np.zeros((5, 1))}, "shape"),
        (SDP | {"weights": [-1.0]}, "weights"),
        (SDP | {"weights": [1.0, 1.0]}, "shape"),
        (SDP | {"triangles": [[0, 1, 5]]}, "points"),
        (SDP | {"triangles": [[0, 1, -1]]}, "points"),
        (SDP | {"triangles": [[0, 1, 2.5]]}, "points"),
    ],
)
def test_a_malformed_certificate_is_refused(certificate, cause):
    with pytest.raises(ValueError, match=cause):
        check_certificate(INSTANCE, certificate)


def test_blocks_are_refused_for_a_matrix():
    instance = Instance(INSTANCE.distance_matrix(), 2, 1, "precomputed")
    with pytest.raises(ValueError, match="blocks prove nothing"):
        check_certificate(instance, NEIGHBOUR | {"blocks": [0, 0, 1, 1, 1]})


@pytest.mark.filterwarnings("error")
def test_overflow_proves_nothing():
    assert check_certificate(INSTANCE, NEIGHBOUR | {"multiplier": 1.7e308}) == 0
    assert check_certificate(INSTANCE, SDP | {"factor": np.full((6, 2), 1e200)}) == 0
