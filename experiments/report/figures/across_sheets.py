"""The two figures of a comparison, with their captions."""

from ..comparison.scores import Comparison
from ..comparison.statistics import LEVEL, Ranking
from ..comparison.tables import extent, p_value, scope
from .across import draw_profile, draw_ranks, lines_of
from .layout import Sheet, finish, new_grid


def profile_sheet(found: Comparison, width: str) -> Sheet:
    figure, axes = new_grid((1, 1), "one" if width == "auto" else width, 1.7)
    draw_profile(axes[0, 0], found.scores, lines_of(found))
    finish(figure)
    caption = (
        "The share of instances on which an algorithm's score is at most τ times the best "
        f"algorithm's. Higher is better. The axis is stretched near 1. {scope(found)}"
    )
    return Sheet(figure, caption)


def ranks_sheet(found: Comparison, ranking: Ranking, width: str) -> Sheet:
    longest = max(map(len, found.labels))
    if width == "auto":
        width = "two" if len(found.labels) > 8 or longest > 26 else "one"
    rows = len(found.labels) + 0.35 * len(ranking.cliques()) + 1
    figure, axes = new_grid((1, 1), width, rows * (0.28 if longest > 34 else 0.18))
    draw_ranks(axes[0, 0], ranking, lines_of(found), extent(found))
    test = "Friedman" if len(found.labels) > 2 else "Wilcoxon"
    meaning = (
        "A bar joins those that are within Nemenyi's critical difference"
        if ranking.p < LEVEL
        else "It shows no difference, so one bar joins all"
    )
    p = p_value(ranking.p)
    caption = (
        f"Mean ranks, where 1 is best. {test}'s test that all are alike gives "
        f"p {p if p[0] == '<' else f'= {p}'}. {meaning}, at the {LEVEL:.0%} level. {scope(found)}"
    )
    return Sheet(figure, caption)
