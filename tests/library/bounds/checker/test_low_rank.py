from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from minsum import Instance
from minsum.bounds import check_certificate
from minsum.bounds.checker import low_rank
from tests.library.bounds.one_turn import low_rank_bound
from tests.oracles import all_distances, brute_force_optimum, small_instance

# K = 1 everywhere. Each point gets 2·2 and gives back 1 for itself, and the refund is 4.
PAIR = Instance([[0, 2], [2, 0]], 1, metric="precomputed")
BY_HAND = {
    "format_version": 1,
    "method": "low_rank",
    "rows": np.arange(2),
    "F": np.ones((2, 1)),
    "G": np.zeros((2, 0)),
    "diagonal": np.ones(2),
    "weights": np.ones(2),
    "unit": 1.0,
}


@cache
def honest_cases():
    cases = [(each, brute_force_optimum(each)) for each in map(small_instance, range(21))]
    return [(*case, low_rank_bound(case[0], 100).certificate) for case in cases if case[1] > 0]


def test_a_pair_worked_by_hand():
    assert 2 - 1e-9 < check_certificate(PAIR, BY_HAND) <= 2


def exact_value(instance, certificate):
    """The manual's formula, on all n × n pairs and in rational numbers."""
    exact, rows = np.vectorize(Fraction, otypes=[object]), certificate["rows"]
    F, G, diagonal, c = (
        exact(certificate[key][rows].astype(float)) for key in ("F", "G", "diagonal", "weights")
    )
    multiple = max(np.abs(G.T / diagonal @ G).sum(axis=1), default=0)
    K = (F @ F.T - G @ G.T + np.diag(multiple * diagonal)) * Fraction(certificate["unit"])
    assert np.linalg.eigvalsh(K.astype(float)).min() > -1e-12 * K.max()
    terms = 2 * K @ c - np.maximum(K - exact(all_distances(instance)) / 2, 0).sum(axis=1)
    return sum(sorted(terms)[: instance.n_clustered]) - instance.n_clusters * c @ K @ c


def test_it_agrees_with_exact_arithmetic_in_tiles_of_any_size(monkeypatch):
    monkeypatch.setattr(low_rank, "_SIDE", 3)
    n_equal = 0
    for instance, optimum, certificate in honest_cases():
        exact, checked = (
            max(exact_value(instance, certificate), 0),
            check_certificate(instance, certificate),
        )
        assert checked <= exact <= optimum * (1 + 1e-14)
        n_equal += 0 < exact * (1 - 1e-9) <= checked  # unless some |g| is longer than its |f|
    assert n_equal > 5


def doctor(certificate, rng):
    forged = certificate | {
        key: np.array(certificate[key], float) for key in ("F", "G", "diagonal", "weights", "unit")
    }
    size, factor = len(forged["F"]), 10.0 ** rng.choice([-30, -3, -0.01, 0.01, 0.3, 3, 12])
    trick = rng.integers(5)
    if trick == 0:
        forged[rng.choice(["F", "G", "weights", "unit"])] *= factor
    elif trick == 1:  # which would make the kernel indefinite
        forged["diagonal"] *= np.where(rng.random(size) < 0.5, min(factor, 1 / factor) ** 0.5, 1)
    elif trick == 2:  # a column that adds nothing but cancellation
        column = factor * rng.normal(size=(size, 1))
        forged["F"], forged["G"] = (np.hstack([forged[key], column]) for key in "FG")
    elif trick == 3:
        forged["weights"] += factor * rng.normal(size=size)
    else:
        forged["F"] = np.hstack([forged["F"], np.full((size, 1), factor)])
    return forged


def test_a_doctored_certificate_gets_no_more_than_the_optimum():
    rng, close = np.random.default_rng(0), 0
    for instance, optimum, certificate in honest_cases():
        for _ in range(40):
            value = check_certificate(instance, doctor(certificate, rng))
            assert 0 <= value <= optimum
            close += value > 0.9 * optimum
    assert close > 40


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rows": np.zeros(2)}, "do not coincide"),
        ({"rows": np.array([0, 2])}, "each number"),
        ({"diagonal": np.array([1, 0])}, "above 0"),
        ({"diagonal": np.array([1, 1e-60])}, "above 0"),
        ({"unit": -1.0}, "unit"),
        ({"F": np.full((2, 1), 1e40)}, "single precision"),
        ({"G": np.ones((3, 1))}, "shape"),
        ({"weights": np.array([1, np.nan])}, "finite"),
    ],
)
def test_a_malformed_certificate_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        check_certificate(PAIR, BY_HAND | change)
