"""What a report says of the bounds behind its ratios."""

import pandas as pd

from ..scoring import TARGETS
from ..scoring.sources import CERTIFIED
from ..store import count_runs

_WIDE = 1.05  # an interval's upper end over its lower


def bound_notes(results: pd.DataFrame) -> list[str]:
    """`results` are the runs that have a cost."""

    def columns(name: str) -> pd.DataFrame:
        return results.reindex(columns=[prefix + name for prefix in TARGETS]).set_axis(
            TARGETS, axis=1
        )

    sources = columns("bound_source")
    flags = {
        "The instance library's records serve the ratios of {}.": columns("record").notna(),
        "In {} a bound is a recorded or published value that comes without its certificate, and "
        "`minsum check` cannot confirm it; see `bound_source` in results.csv.": (
            sources.notna() & (sources != CERTIFIED)
        ),
        "The library's best known cost was beaten in {}; see `beats_record`.": (
            columns("beats_record") == 1
        ),
        "Bounds from `minsum tighten` serve {}; `recorded_lower_bound` is the run's own.": (
            columns("recorded_lower_bound").notna()
        ),
        f"In {{}} a ratio's interval is over {_WIDE - 1:.0%} wide. To narrow it without running "
        "the algorithms again, use `minsum tighten FOLDER --time-limit 60`, or a longer limit, "
        "and report again.": columns("ratio_high") > _WIDE * columns("ratio_low"),
    }
    counts = {text: int(flagged.any(axis=1).sum()) for text, flagged in flags.items()}
    return [text.format(count_runs(count)) for text, count in counts.items() if count]
