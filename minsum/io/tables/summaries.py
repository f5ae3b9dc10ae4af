"""Rows of totals and means, which a spreadsheet's owner puts below the points."""

import re

import numpy as np

from minsum.arrays import Floats
from minsum.io.record import FileError, quote
from minsum.io.tables.grid import Grid
from minsum.io.tables.numbers import EMPTY, matches
from minsum.io.tables.table import Table

FOOTER_ROWS = 5

# Min, Max, SD and ALL are left out, since they also name people, places and classes.
_SUMMARY = re.compile(
    r"((grand |overall |sub-?)?(total[se]?|mean|average)|sum|avg\.?|median|overall|(?-i:All)"
    r"|st(d|d?\.? ?dev)\.?|standard deviation|summe|gesamt|insgesamt|mittelwert|durchschnitt"
    r"|somme|moyenne|promedio|totaal|gemiddelde|итого|среднее|合[计計]|平均)\s*([:(].*)?",
    re.IGNORECASE,
)
_INNER_TOTAL = "(?i:(grand |sub-?)?total:?)"


def refuse_named_summaries(body: Grid) -> None:
    """Only the last rows are suspect for a word like "mean", which may also name a point."""
    last = range(max(1, len(body) - FOOTER_ROWS), len(body))
    labels = {row: next(filter(None, body.row(row))) for row in last}
    if totals := [row for row, label in labels.items() if _SUMMARY.fullmatch(label)]:
        end = totals[0]
        label, cure = labels[end], f"give --skip-footer {len(body) - end} to end the data above it"
    elif (found := matches(body.column(0), _INNER_TOTAL)).any():
        end = int(found.argmax())
        label, cure = body.row(end)[0], "delete such rows"
    else:
        return
    raise FileError(
        f"row {body.rows[end]} ({quote(label)}) looks like a summary, not a point; "
        f"{cure}, or --skip-footer 0 to keep every row"
    )


def check_last_row(table: Table, values: Floats) -> list[str]:
    """Refuse a last row that summarises the others, or return a note if it may be a point.

    This asks only where chance is no explanation: of enough cells, and a sum that stands out.
    """
    above, last = values[:-1], values[-1]
    if len(above) < 3 or above.size < 6:
        return []
    with np.errstate(over="ignore", invalid="ignore"):
        sums = np.isclose(above.sum(axis=0), last, rtol=1e-4, atol=0).all()
        is_sum = sums and (np.abs(last) > 2 * np.abs(above).max(axis=0)).any()
        spread = above.std(axis=0)
        is_mean = np.isclose(last, above.mean(axis=0), rtol=1e-12, atol=0.01 * spread).all()
    if not (is_sum or (is_mean and 0 < spread.max() < np.inf)):
        return []
    doubt = (
        f"row {table.rows[-1]} is the {'sum' if is_sum else 'mean'} of the rows above it; "
        "--skip-footer 1 leaves it out, --skip-footer 0 keeps it"
    )
    if is_sum or _stands_apart(table):
        raise FileError(doubt)
    return [doubt]  # the centre of a symmetric pattern is a point like any other


def _stands_apart(table: Table) -> bool:
    """Whether the last row follows an empty one, or alone has no name."""
    before, gap = np.diff(table.rows[-3:])
    kinds = table.columns[0].kinds
    return bool(gap > before or (kinds[-1] == EMPTY and kinds[:-1].all()))
