"""Profiles, ranks and tests of a table of scores: a row an instance, lower is better, ∞ is a loss.

Profiles are those of Dolan and Moré (2002). Ranks and tests follow Demšar (JMLR 2006).
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import stats

from minsum.arrays import Floats

LEVEL = 0.05
_LOSS = 1e4  # larger than the logarithm of any ratio of floats
_MOST_ENUMERATED = 13  # differences, as in scipy


class Pair(NamedTuple):
    first: int
    second: int
    wins: int  # of the first
    ties: int
    losses: int
    p: float
    corrected_p: float


class Ranking(NamedTuple):
    mean_ranks: Floats
    p: float  # that all are alike: Friedman's test, or Wilcoxon's if there are only two
    critical_difference: float  # Nemenyi's

    def cliques(self) -> list[tuple[float, float]]:
        """The longest stretches of ranks within which the tests find no difference."""
        ranks = np.sort(self.mean_ranks)
        reach = self.critical_difference if self.p < LEVEL else np.inf
        ends = np.searchsorted(ranks, ranks + reach, side="right") - 1
        return [
            (float(ranks[start]), float(ranks[end]))
            for start, end in enumerate(ends)
            if end > start and (start == 0 or end > ends[start - 1])
        ]


def performance_ratios(scores: Floats) -> Floats:
    """Each score over the best on its instance. A loss stays ∞, also where all lose."""
    best = scores.min(axis=1, keepdims=True)
    ratios: Floats = scores / np.where(np.isfinite(best), best, 1)
    return ratios


def rank(scores: Floats) -> Ranking:
    n_instances, n_contenders = scores.shape
    ranks = stats.rankdata(scores, axis=1)
    if n_contenders == 2:
        p = _wilcoxon(_differences(*scores.T))
    else:
        p = float(stats.friedmanchisquare(*ranks.T).pvalue) if np.ptp(ranks) else 1.0
    quantile = stats.studentized_range.ppf(1 - LEVEL, n_contenders, np.inf) / np.sqrt(2)
    error = np.sqrt(n_contenders * (n_contenders + 1) / (6 * n_instances))
    return Ranking(ranks.mean(axis=0), p, float(quantile * error))


def paired_tests(scores: Floats) -> list[Pair]:
    """Wilcoxon's two-sided signed-rank test of the scores' logarithms, for every pair."""
    pairs = list(combinations(range(scores.shape[1]), 2))
    gaps = [_differences(scores[:, first], scores[:, second]) for first, second in pairs]
    raw = [_wilcoxon(each) for each in gaps]
    return [
        Pair(*pair, int((gap < 0).sum()), int((gap == 0).sum()), int((gap > 0).sum()), p, corrected)
        for pair, gap, p, corrected in zip(pairs, gaps, raw, holm(raw), strict=True)
    ]


def holm(p_values: list[float]) -> list[float]:
    order = np.argsort(p_values)
    steps = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return [float(p) for p in steps.clip(max=1)[np.argsort(order)]]


def _differences(first: Floats, second: Floats) -> Floats:
    """A loss against a result is the largest difference, and two losses are a tie."""
    is_lost = np.isinf(first) | np.isinf(second)
    logarithms = [np.where(is_lost, _LOSS * np.isinf(s), np.log(s)) for s in (first, second)]
    differences: Floats = np.round(logarithms[0] - logarithms[1], 12)
    return differences


def _wilcoxon(differences: Floats) -> float:
    """Ties are dropped, as Wilcoxon did."""
    untied = differences[differences != 0]
    if untied.size < 2:
        return 1.0
    if untied.size > _MOST_ENUMERATED:
        return float(stats.wilcoxon(untied).pvalue)
    # The same test. `wilcoxon` takes a second to try all signs where two differences are equal.
    signed_ranks = np.sign(untied) * stats.rankdata(np.abs(untied))
    return float(stats.permutation_test([signed_ranks], np.sum, permutation_type="samples").pvalue)
