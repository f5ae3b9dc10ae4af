"""A solution's ratios, the references behind them, the check of its guarantee, and measures."""

from typing import TYPE_CHECKING

from .. import on_first_use

if TYPE_CHECKING:
    from .evaluator import Trial, score
    from .guarantee import check_guarantee
    from .ratios import TARGETS, Ratio, ratio
    from .references import References
    from .timing import timed

__all__ = ["TARGETS", "Ratio", "References", "Trial", "check_guarantee", "ratio", "score", "timed"]

__getattr__ = on_first_use(
    __name__,
    {
        "evaluator": ["Trial", "score"],
        "guarantee": ["check_guarantee"],
        "ratios": ["TARGETS", "Ratio", "ratio"],
        "references": ["References"],
        "timing": ["timed"],
    },
)
