import math
from functools import cache

import numpy as np
import pytest

from minsum import Instance, solve_exact
from minsum.bounds import check_certificate, load_certificate, save_certificate
from tests.library.bounds.cluster_lp.cases import frustrated_matrix, full_lp_value, triangles
from tests.oracles import brute_force_optimum

CASES = {"points": triangles(3), "matrix": frustrated_matrix(3)}


@cache
def honest(case):
    certificate = solve_exact(CASES[case]).diagnostics["certificate"]
    assert len(certificate["pairs"]) > 1
    return certificate


def by_hand(prices, profit, steps=(), by_geometry=False):
    return {
        "format_version": 1,
        "method": "cluster_lp",
        "pairs": [[-1, -1]],
        "nodes": [0],
        "prices": [prices],
        "profits": [profit],
        "by_geometry": [by_geometry],
        "step_counts": [len(steps)],
        "steps": np.array(steps, dtype=np.int16),
    }


def test_a_certificate_worked_by_hand():
    # Each point alone earns 1.5, a close pair 3 - 0.25, and any other set less: 6 - 2 × 2.75.
    instance = Instance([0, 0.5, 10, 10.5], 2)
    assert check_certificate(instance, by_hand([1.5] * 4, 2.75)) == pytest.approx(0.5)
    assert check_certificate(instance, by_hand([1.5] * 4, 2.9)) == pytest.approx(0.2)
    assert check_certificate(instance, by_hand([1.5] * 4, 0.0)) <= 0.5


def test_only_whole_distances_round_the_bound_up():
    certificate = by_hand([2.0] * 4, 3.4)
    assert check_certificate(Instance([0, 1, 10, 11], 2), certificate) == 2
    assert check_certificate(Instance([0, 1, 10.5, 11.5], 2), certificate) == pytest.approx(1.2)


@pytest.mark.parametrize("by_geometry", [False, True])
@pytest.mark.parametrize("units", [1, 2, 3, 5])
def test_what_underflow_loses_is_not_rounded_up_to_one(units, by_geometry):
    certificate = by_hand([units * 5e-324] * 4, 0.0, by_geometry=by_geometry)
    assert check_certificate(Instance([1, 1, 1, 1], 1), certificate) == 0


@pytest.mark.parametrize("case", CASES)
def test_a_certificate_survives_a_file(case, tmp_path):
    save_certificate(honest(case), tmp_path / "proof.npz")
    checked = check_certificate(CASES[case], load_certificate(tmp_path / "proof.npz"))
    assert checked == pytest.approx(brute_force_optimum(CASES[case]), rel=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_doctored_numbers_never_pass_the_optimum(case):
    instance, rng = CASES[case], np.random.default_rng(0)
    optimum, given = brute_force_optimum(instance), honest(case)
    for _ in range(25):
        prices, pairs = given["prices"], given["pairs"]
        changes = {
            "prices": prices * rng.uniform(1, rng.choice([1.001, 1.1, 1e6]), prices.shape),
            "profits": given["profits"] * rng.choice([0.999, 0.5, 0, -1]),
            "steps": np.where(rng.random(len(given["steps"])) < 0.1, -1, given["steps"]),
            "pairs": np.where(pairs < 0, -1, rng.permutation(instance.n_points)[pairs]),
            "nodes": rng.permutation(given["nodes"]),
        }
        chosen = {key: value for key, value in changes.items() if rng.random() < 0.5}
        assert check_certificate(instance, given | chosen) <= optimum


@pytest.mark.parametrize("case", CASES)
def test_a_leaf_proves_nothing_about_the_whole(case):
    given = honest(case)
    for row in range(len(given["nodes"])):
        nodes = np.where(np.arange(len(given["nodes"])) == row, 0, 1)
        checked = check_certificate(CASES[case], given | {"pairs": [[-1, -1]], "nodes": nodes})
        assert checked <= full_lp_value(CASES[case]) + 1e-9


@pytest.mark.parametrize("case", CASES)
def test_a_certificate_for_other_data_proves_only_what_holds_there(case):
    instance = CASES[case]
    for other in (
        Instance(instance.X * 0.9, instance.n_clusters, instance.n_outliers, instance.metric),
        Instance(instance.X, instance.n_clusters + 1, instance.n_outliers, instance.metric),
        instance.with_outliers(instance.n_outliers + 1),
    ):
        assert check_certificate(other, honest(case)) <= brute_force_optimum(other)


@pytest.mark.parametrize("step", [-2, 0, 1, 30_000])
@pytest.mark.parametrize("by_geometry", [False, True])
def test_steps_that_never_close_a_node_still_end(step, by_geometry):
    certificate = by_hand([1.5] * 4, 0.0, [step] * 20_000, by_geometry)
    assert 0 <= check_certificate(Instance([0, 0.5, 10, 10.5], 2), certificate) <= 0.5


def test_a_proof_by_membership_is_refused_where_it_could_take_for_ever():
    with pytest.raises(ValueError, match="at most 1,000 points"):
        check_certificate(Instance(np.arange(1001), 2), by_hand([1e9] * 1001, 0.0))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"pairs": [[0, 1], [-1, -1]]}, "leave a branch"),
        ({"pairs": [[-1, -1], [-1, -1]]}, "after the tree"),
        ({"pairs": [[0, 4], [-1, -1], [-1, -1]]}, "not a pair of points"),
        ({"pairs": [[2, 2], [-1, -1], [-1, -1]]}, "not a pair of points"),
        ({"pairs": [[0, 1]] * 6000}, "deep"),
        ({"prices": [[1.0] * 3]}, "'prices' has shape"),
        ({"prices": [[1, 1, 1, math.nan]]}, "finite"),
        ({"prices": [[1e308] * 4]}, "huge"),
        ({"profits": [-math.inf]}, "finite"),
        ({"profits": None}, "'profits' must be"),
        ({"steps": [0.5]}, "'steps' must be"),
        ({"step_counts": [7]}, "'steps' has shape"),
        ({"by_geometry": [1]}, "does not hold for metric='euclidean'"),
    ],
)
def test_a_malformed_certificate_is_refused(change, cause):
    instance = Instance([0, 0.5, 10, 10.5], 2, metric="euclidean")
    with pytest.raises(ValueError, match=cause):
        check_certificate(instance, by_hand([1.5] * 4, 2.75) | change)
