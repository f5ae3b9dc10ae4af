import pandas as pd
import pytest

from minsum.experiments.study.claims import CLAIMS, introduction, judge, theorems
from minsum.experiments.study.results import results_of
from tests.experiments.study.made_up import TABLE, changed

RESULTS = results_of(TABLE)
# One case proves these, and no runs can refute them.
EXISTENCE = (introduction.some_rings_are_optimal, introduction.are_inconsistent)


def verdict_on(words, table):
    (claim,) = [claim for claim in CLAIMS if words in claim.statement]
    return judge(claim, results_of(table)).verdict


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.statement[:50])
def test_each_claim_can_hold_and_its_control_fails_it(claim):
    found = judge(claim, RESULTS)
    assert found.verdict == "holds"
    assert found.of_control == ("undecided" if claim.judge in EXISTENCE else "fails")
    assert judge(claim, RESULTS.iloc[:0]).verdict == "not tested"


def test_a_bound_that_random_labels_meet_tells_nothing():
    table = changed("practice", rival__random__cost=5000)
    assert verdict_on("Under squared Euclidean", table) == "met, but tells nothing here"
    text, _ = theorems.ratio_bound(results_of(table).query("experiment in ('practice', 'growth')"))
    assert "in 48 runs" in text and "random labels meet it too in 42 of them" in text


@pytest.mark.parametrize(
    ("best", "bound", "verdict"), [(1, 1, "holds"), (1, 0.99, "undecided"), (0.99, 0.99, "fails")]
)
def test_the_ratio_bound_is_3080_at_epsilon_1(best, bound, verdict):
    run = {"cost": 3080, "best_known": best, "lower_bound": bound, "epsilon": 1}
    assert (
        theorems.ratio_bound(
            pd.DataFrame([run | {"diagnostics.base": 4, "rival.random.cost": 1e9}])
        )[1]
        == verdict
    )


def test_the_theorems_are_judged_only_for_k_above_4_over_epsilon():
    dropped = changed("practice", coverage=lambda runs: runs["epsilon"].map({0.1: 0.5, 0.5: 1}))
    assert verdict_on("number of points clustered", dropped) == "holds"
    assert verdict_on("number of points clustered", changed("practice", coverage=0.49)) == "fails"


@pytest.mark.parametrize(("power", "verdict"), [(2.9, "holds"), (3.1, "fails")])
def test_the_exponent_is_held_against_3(power, verdict):
    table = changed("bad_families", cost=lambda runs: 300 / runs["epsilon"] ** power)
    assert verdict_on("O(1/ε³)", table) == verdict


def test_many_settings_on_one_data_set_are_one_piece_of_evidence():
    one_set = TABLE.assign(dataset="a")
    assert verdict_on("than trimmed k-means", one_set) == "undecided"
