import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from minsum import Instance, Solution, solve
from minsum.bounds import check_certificate
from minsum.bounds.bound import Goal
from minsum.bounds.sdp import triangles
from minsum.bounds.sdp.cone import Cone
from minsum.bounds.sdp.splitting import Splitting
from minsum.bounds.sdp.value import value_of
from tests.library.bounds.one_turn import sdp_bound
from tests.oracles import all_distances, brute_force_optimum, forbidden_pairs, small_instance


def arbitrary_solution(instance):
    labels = np.arange(instance.n_points) % instance.n_clusters
    labels[instance.n_clustered :] = -1
    return Solution.from_labels(instance, labels)


@pytest.mark.parametrize("scale", [1e-130, 1.0, 1e130])
def test_valid_after_any_number_of_steps_from_a_poor_start(scale):
    ratios = []
    for seed in range(21):
        instance = small_instance(seed, scale=scale)
        start, optimum = arbitrary_solution(instance), brute_force_optimum(instance)
        if start.cost == 0:
            continue
        splitting = Splitting(instance, start)
        for turn, n_steps in enumerate([0, 1, 2, 10, 20, 20, 20, 20]):
            for _ in range(n_steps):
                splitting.step()
            value = check_certificate(instance, splitting.certificate())
            assert value <= optimum, seed
            own = value_of(instance, splitting.certificate())
            assert value - 1e-9 * start.cost <= own <= value, seed
            splitting.balance_penalty()
            splitting.renew_triangles(turn)
        ratios.append(value / (optimum or 1))
    assert np.median(ratios) > 0.9  # so a small error in the bound would have shown


def exact_value(instance, certificate):
    """The manual's formula in rational numbers."""
    exact = np.vectorize(Fraction, otypes=[object])
    *points, border = exact(certificate["factor"])
    transfers = exact(certificate.get("transfers", np.zeros((len(points),) * 2)))
    R = exact(all_distances(instance)) / 2 - np.dot(points, np.transpose(points))
    R += transfers - transfers.T
    for (a, x, y), weight in zip(certificate["triangles"], certificate["weights"], strict=True):
        for row, column, sign in ((a, x, 1), (a, y, 1), (x, y, -1), (a, a, -1)):
            R[row, column] += sign * Fraction(weight) / 2
            R[column, row] += sign * Fraction(weight) / 2
    terms = [
        R[x, x] - 2 * f @ border + sum(min(entry, 0) for y, entry in enumerate(R[x]) if y != x)
        for x, f in enumerate(points)
    ]
    return sum(sorted(terms)[: instance.n_clustered]) - instance.n_clusters * border @ border


def test_the_method_and_the_checker_agree_with_exact_arithmetic():
    n_triangles = 0
    for instance in [*map(small_instance, range(7)), *map(forbidden_pairs, range(6))]:
        if (solution := solve(instance)).cost > 0:
            bound = sdp_bound(instance, Goal(solution, math.inf, 0.01))
            checked = check_certificate(instance, bound.certificate)
            exact = max(exact_value(instance, bound.certificate), 0)
            assert exact - 1e-9 * solution.cost <= bound.value <= checked <= exact
            n_triangles += len(bound.certificate["weights"])
    assert n_triangles > 0


def test_a_simplex_worked_by_hand():
    # All distances are 1. Z - J/k ⪰ 0 makes Z sum to 49/2 or more, 7 of it on the diagonal.
    instance = Instance(1 - np.eye(7), n_clusters=2, metric="precomputed")
    bound = sdp_bound(instance, Goal(arbitrary_solution(instance), math.inf, 0))
    assert bound.value == pytest.approx((49 / 2 - 7) / 2, rel=1e-6)


@pytest.mark.parametrize("n_outliers", [0, 3])
def test_proves_the_optimum_of_separated_clusters_beside_far_outliers(n_outliers):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(45, 5)) + 8 * np.eye(5)[np.arange(45) % 3]
    X[:n_outliers] *= 1e30
    instance = Instance(X, 3, n_outliers)
    solution = solve(instance)
    bound = sdp_bound(instance, Goal(solution, math.inf, 1e-6))
    assert (1 - 1e-6) * solution.cost <= bound.value <= solution.cost


def test_triangles_lift_the_bound():
    instance = Instance(np.random.default_rng(0).random((40, 2)), 5, 2)
    solution = solve(instance)
    plain = Splitting(instance, solution)
    for _ in range(500):
        plain.step()
    without = check_certificate(instance, plain.certificate())
    bound = sdp_bound(instance, Goal(solution, math.inf, 1e-3))
    assert without + 0.01 * solution.cost < bound.value <= solution.cost


def test_the_most_violated_triangle_is_found():
    together = np.random.default_rng(0).uniform(0.1, 1, size=(9, 9))
    together = (together + together.T) / 2
    violations = {
        (a, x, y): together[a, x] + together[a, y] - together[x, y] - together[a, a]
        for a in range(9)
        for x, y in combinations(sorted(set(range(9)) - {a}), 2)
    }
    found = list(map(tuple, triangles.renew(triangles.no_triangles(), together, 0).corners))
    assert max(violations, key=violations.get) in found
    assert min(violations[corners] for corners in found) > 0


def test_followed_eigenvectors_reach_the_exact_projection():
    rng = np.random.default_rng(0)
    vectors = np.linalg.qr(rng.normal(size=(320, 320)))[0]
    values = np.concatenate([np.linspace(1, 5, 30), -np.linspace(1, 5, 290)])
    cone = Cone(rng.normal(size=(320, 2)))
    for _ in range(20):
        projection = cone.project((vectors * values) @ vectors.T)
    assert np.allclose(projection, (vectors * np.maximum(values, 0)) @ vectors.T, atol=1e-4)


def test_single_precision_still_gives_a_close_and_valid_bound():
    rng = np.random.default_rng(0)
    instance = Instance(rng.normal(size=(320, 10)) + 4 * np.eye(10)[np.arange(320) % 4], 4, 16)
    solution = solve(instance)
    bound = sdp_bound(instance, Goal(solution, math.inf, 0.005))
    checked = check_certificate(instance, bound.certificate)
    assert 0.995 * solution.cost <= bound.value <= checked <= solution.cost
