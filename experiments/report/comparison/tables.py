"""A comparison as tables, and the words that say what was compared."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from minsum.arrays import Floats

from ..latex import Block, Bold, as_table
from ..tables import number, share
from .scores import UNBOUNDED, Comparison
from .statistics import LEVEL, Pair, Ranking

_MOST_NAMED = 6
_HUGE = UNBOUNDED / 1e20  # a mean over seeds of which one is unbounded
_COLUMNS_ON_A_PAGE = 4


class Table(NamedTuple):
    headings: list[str]
    rows: list[list[str]]
    note: str
    footnote: str = ""  # what must not be lost with the note, which LaTeX does not print

    def as_latex(self) -> str:
        below = [Block(self.footnote, [])] if self.footnote else []
        return as_table(self.headings, [Block("", self.rows), *below], self.note)


def extent(found: Comparison) -> str:
    sources = f" of {found.n_sources:,} data set{'s' * (found.n_sources > 1)}"
    return f"{len(found.instances):,} instances" + sources * found.shares_data


def scope(found: Comparison) -> str:
    """What every caption of a comparison says."""
    n_instances, runs = len(found.instances), found.runs
    is_proved = (runs["equal_ratio_kind"] == "exact") | runs["cost"].isna()
    n_proved = (is_proved.groupby(runs["_instance"]).all() & np.isfinite(found.scores).any(1)).sum()
    notes = [
        "A score is cost / best known cost for as many points as were kept, averaged over an "
        "instance's seeds. That cost is a proved optimum on "
        f"{f'{n_proved:,}' if n_proved else 'none'} of the {n_instances:,} instances."
    ]
    if n_lost := int(np.isinf(runs["_score"]).sum()):
        notes.append(
            f"{n_lost:,} of {len(runs):,} runs failed, timed out, declined or broke a guarantee, "
            "and each loses its instance."
        )
    if found.shares_data:
        notes.append(_dependence(found))
    if names := found.left_out:
        more = f"; {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        notes.append(f"Not compared: {'; '.join(names[:_MOST_NAMED])}{more}.")
    if found.n_other_instances:
        notes.append(f"Instances that only some were run on: {found.n_other_instances:,}.")
    return " ".join(notes)


def summary(found: Comparison, ranking: Ranking, pairs: list[Pair]) -> Table:
    """A row an algorithm, with its record against the one of the best mean rank."""
    leader = int(ranking.mean_ranks.argmin())
    low, median, high = _quartiles(found.scores)
    rows = []
    for column, group in enumerate(found.contenders):
        middle = f"{_score(median[column])} ({_score(low[column])}–{_score(high[column])})"
        means = group.runs.groupby("_instance")[["coverage", "seconds"]].mean()
        has_result = means["coverage"].notna().any()
        rows.append(
            [
                group.label,
                _best(middle, median[column], median.min()),
                share(means["coverage"].mean()) if has_result else "-",
                number(means["seconds"].median(), 2) if has_result else "-",
                str(np.isinf(found.scores[:, column]).sum()),
                _best(f"{(own := ranking.mean_ranks[column]):.2f}", own, ranking.mean_ranks.min()),
                *_against(column, leader, pairs),
            ]
        )
    note = (
        "The median score with its quartiles, the mean share of n′ kept, the median time, and the "
        "instances lost for want of a result. The best is in bold. Wins, ties and losses (W/T/L) "
        f"are against {found.labels[leader]}, which has the best mean rank; p is Wilcoxon's "
        f"signed-rank test, with Holm's correction for all {len(pairs)} pairs, and * marks "
        f"p < {LEVEL}. {scope(found)}"
    )
    headings = [
        "algorithm",
        "ratio (quartiles)",
        "kept",
        "time (s)",
        "failed",
        "rank",
        "W/T/L",
        "p",
    ]
    return Table(headings, rows, note, _dependence(found) * found.shares_data)


def by_instance(found: Comparison) -> Table:
    is_sound = np.isfinite(found.runs["_score"])
    cells = found.runs.assign(
        _score=found.runs["_score"].where(found.runs["_score"] < UNBOUNDED), _lost=~is_sound
    ).groupby(["_instance", "_contender"])
    spread, n_lost, n_seeds = (
        table.unstack().to_numpy()
        for table in (cells["_score"].std(), cells["_lost"].sum(), cells.size())
    )
    rows = []
    for row, (label, scores) in enumerate(zip(found.instances, found.scores, strict=True)):
        texts = [
            f"failed {lost}/{seeds}"
            if lost
            else _score(score) + f" ± {deviation:.3f}" * bool(deviation >= 5e-4)
            for score, deviation, lost, seeds in zip(
                scores, spread[row], n_lost[row], n_seeds[row], strict=True
            )
        ]
        rows.append(
            [label, *(_best(t, s, scores.min()) for t, s in zip(texts, scores, strict=True))]
        )
    note = (
        "The score on each instance, ± the standard deviation over seeds where it reaches 0.001. "
        f"The best, before rounding, is in bold. {scope(found)}"
    )
    return Table(["instance", *found.labels], rows, note)


def in_parts(table: Table) -> list[Table]:
    """Each as narrow as a page, and with the first column."""
    starts = range(1, len(table.headings), _COLUMNS_ON_A_PAGE)
    parts = [
        [
            [row[0], *row[start : start + _COLUMNS_ON_A_PAGE]]
            for row in [table.headings, *table.rows]
        ]
        for start in starts
    ]
    return [Table(headings, rows, table.note) for headings, *rows in parts]


def score_frame(found: Comparison) -> pd.DataFrame:
    rows = [[name, *scores] for name, scores in zip(found.instances, found.scores, strict=True)]
    return pd.DataFrame(rows, columns=["instance", *found.labels])


def pair_frame(found: Comparison, pairs: list[Pair]) -> pd.DataFrame:
    frame, names = pd.DataFrame(pairs), dict(enumerate(found.labels))
    return frame.assign(first=frame["first"].map(names), second=frame["second"].map(names))


def p_value(p: float) -> str:
    """Rounded up, so that it claims no more than the test does."""
    return "< 0.001" if p < 0.001 else f"{math.ceil(p * 1000 - 1e-9) / 1000:.3f}"


def _dependence(found: Comparison) -> str:
    return f"The {extent(found)} are not independent, so p overstates the evidence."


def _against(column: int, leader: int, pairs: list[Pair]) -> list[str]:
    for pair in pairs:
        if {pair.first, pair.second} == {column, leader}:
            record = (pair.wins, pair.ties, pair.losses)[:: 1 if pair.first == column else -1]
            p = pair.corrected_p
            return ["/".join(map(str, record)), p_value(p) + "*" * (p < LEVEL)]
    return ["-", "-"]


def _quartiles(scores: Floats) -> Floats:
    """Interpolating with ∞ would give NaN."""
    quarters = [0.25, 0.5, 0.75]
    finite = np.quantile(scores.clip(max=UNBOUNDED), quarters, axis=0)
    return np.where(np.quantile(scores, quarters, axis=0, method="higher") > _HUGE, np.inf, finite)


def _score(value: float) -> str:
    return "∞" if value > _HUGE else f"{value:.3f}" if value < 1000 else number(value)


def _best(text: str, value: float, best: float) -> str:
    return Bold(text) if np.isfinite(value) and value == best else text
