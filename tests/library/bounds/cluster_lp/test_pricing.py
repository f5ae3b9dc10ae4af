import math

import numpy as np
import pytest
from scipy.sparse import csr_array

from minsum import Instance
from minsum.bounds.checker.cluster_lp import _check_claim, _Claim
from minsum.bounds.cluster_lp import pricing
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.geometry import GeometrySearch
from minsum.bounds.cluster_lp.heuristics import find_columns
from minsum.bounds.cluster_lp.membership import MembershipSearch
from minsum.bounds.cluster_lp.relaxation import Relaxation
from tests.library.bounds.cluster_lp.cases import (
    POINT_KINDS,
    allowed_subsets,
    finish,
    largest_profit,
    random_decisions,
    random_prices,
)
from tests.oracles import KINDS, small_instance, subset_table

SEARCHES = [(GeometrySearch, POINT_KINDS), (MembershipSearch, KINDS)]


def prove(search, relaxation, prices, slack):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pricing, "searches_for", lambda instance: [search])
        return finish(pricing.Pricer(relaxation).prove(relaxation, prices, 0.0, slack))


@pytest.mark.parametrize(("search", "kinds"), SEARCHES)
def test_pricing_agrees_with_enumeration_and_the_checker_follows_it(search, kinds):
    n_changed_by_rules = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        instance = small_instance(seed, kinds, max_points=11, scale=10.0 ** rng.choice([-9, 0, 9]))
        prices = random_prices(instance, rng)
        rules, together, apart = random_decisions(instance.n_points, rng)
        relaxation = Relaxation.of(instance).under(rules)
        truth = largest_profit(instance, prices, together, apart)
        n_changed_by_rules += truth < largest_profit(instance, prices)
        slack = prices.max() * rng.choice([1e-8, 0.3])

        proof = prove(search, relaxation, prices, slack)
        assert truth <= proof.profit <= truth + 1.01 * slack, seed

        claim = _Claim(prices, proof.profit, search is GeometrySearch, proof.steps)
        honest = _check_claim(instance, claim, together, apart)
        assert honest == pytest.approx(relaxation.value(prices, proof.profit), abs=1e-11 * truth)
        for steps in (proof.steps, rng.permutation(proof.steps), proof.steps[::2].copy()):
            doctored = claim._replace(profit=0.0, steps=steps)
            checked = _check_claim(instance, doctored, together, apart)
            assert checked <= relaxation.value(prices, truth), seed
    assert n_changed_by_rules > 30


@pytest.mark.parametrize("offset", [0.0, 1e8])
@pytest.mark.parametrize("n_features", [1, 2, 4])
def test_the_two_searches_agree_beyond_enumeration(n_features, offset):
    rng = np.random.default_rng(n_features)
    relaxation = Relaxation.of(Instance(offset + rng.normal(size=(40, n_features)), 3))
    prices = rng.uniform(5, 15, 40) * n_features
    by_geometry, by_membership = (prove(kind, relaxation, prices, 1e-7) for kind, _ in SEARCHES)
    assert by_geometry.profit == pytest.approx(by_membership.profit, abs=1e-7)


def test_a_proof_that_runs_out_of_room_is_not_returned(monkeypatch):
    relaxation = Relaxation.of(small_instance(0))
    prices = random_prices(relaxation.instance, np.random.default_rng(0))
    monkeypatch.setattr(pricing, "MAX_STEPS", 3)
    assert prove(GeometrySearch, relaxation, prices, 1e-6) is None


def test_membership_takes_over_where_boxes_cannot_be_halved():
    instance = Instance(2.0**53 + np.array([0, 2, 4, 8, 10]), 2)
    relaxation, prices = Relaxation.of(instance), np.full(5, 30.0)
    proof = finish(pricing.Pricer(relaxation).prove(relaxation, prices, 0.0, 1e-6))
    assert proof.profit == pytest.approx(largest_profit(instance, prices), abs=2e-6)


def test_rules_allow_exactly_the_sets_that_obey_them():
    for seed in range(30):
        rules, together, apart = random_decisions(7, np.random.default_rng(seed))
        allowed = rules.allows(csr_array(subset_table(7)))
        assert (allowed == allowed_subsets(7, together, apart)).all()


@pytest.mark.parametrize("has_table", [True, False])
def test_the_heuristics_return_allowed_sets_with_their_true_costs(has_table):
    rng = np.random.default_rng(0)
    instance = Instance([*(1e8 + rng.normal(size=(59, 2))), [1e9, 0]], 3)
    relaxation = Relaxation.of(instance)
    if has_table:
        relaxation = relaxation.under(relaxation.rules.join(0, 1).separate(1, 2).separate(3, 4))
    else:
        relaxation = Relaxation(instance, relaxation.rules, None)
    starts, prices = [rng.choice(60, 12, replace=False) for _ in range(20)], np.full(60, 20.0)
    starts += [np.arange(50, 60), np.arange(59, 50, -1)]  # with the far point
    found = find_columns(relaxation, prices, starts, math.inf)
    rescored = Columns.of(instance, [found.members(row) for row in range(len(found))])
    assert relaxation.rules.allows(found.sets).all()
    assert found.costs == pytest.approx(rescored.costs, rel=1e-9)
    assert found.best_profit(prices) > Columns.of(instance, starts).best_profit(prices)
