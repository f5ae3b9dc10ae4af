"""The tables of docs/library.md. Every change to a record writes them anew."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, Context
from pathlib import Path

from ...datasets.library.catalogue import Entry, catalogue
from ...datasets.library.records import LibraryRecord, records

MANUAL = Path(__file__).parents[3] / "docs" / "library.md"  # only in a checkout
RECORD_HEADER = ("instance", "n", "cost", "bound", "bound / best", "status", "cost by", "bound by")
DATA_HEADER = ("name", "family", "n", "d", "classes", "noise", "credit")
_DIGITS = 8


def update_manual() -> None:
    if MANUAL.exists():
        draft = MANUAL.with_name(".library.md")
        draft.write_text(with_tables(MANUAL.read_text(encoding="utf-8")), encoding="utf-8")
        draft.replace(MANUAL)


def with_tables(page: str) -> str:
    """`page` with today's text between each ``<!-- NAME -->`` and ``<!-- end -->``."""
    rows = list(records().values())
    published = [
        (
            row.instance.label,
            f"{each.cost:g}",
            "proved" if each.is_proved else "best known",
            each.source,
        )
        for row in rows
        if (each := row.published)
    ]
    parts = {
        "data": _markdown(DATA_HEADER, map(data_cells, catalogue().values())),
        "records": f"{count_records(rows)}\n\n{_markdown(RECORD_HEADER, map(record_cells, rows))}",
        "published": _markdown(("instance", "cost", "published as", "source"), published),
    }
    pattern = rf"(<!-- ({'|'.join(parts)}) -->\n).*?(<!-- end -->)"
    return re.sub(pattern, lambda at: f"{at[1]}{parts[at[2]]}\n{at[3]}", page, flags=re.DOTALL)


def count_records(rows: Sequence[LibraryRecord]) -> str:
    n_proved = sum(row.is_proved for row in rows)
    n_certificates = sum(row.certificate_file.exists() for row in rows)
    return f"Records: {len(rows)}. Proved by us: {n_proved}. With a certificate: {n_certificates}."


def data_cells(entry: Entry) -> tuple[str, ...]:
    credit = entry.credit
    if entry.labels_credit not in ("", credit):
        credit += f"; labels by {entry.labels_credit}"
    counts = (f"{count:,}" if count else "" for count in (entry.n_classes, entry.n_anomalies))
    shape = f"{entry.n_points:,}", str(entry.n_features or "matrix")
    return entry.name, entry.family, *shape, *counts, credit


def record_cells(row: LibraryRecord) -> tuple[str, ...]:
    """Bounds and their shares are rounded down, so that they stay true."""
    share = row.bound.value / row.best_known if row.best_known else 1.0
    bound = float(Context(_DIGITS, ROUND_FLOOR).create_decimal(row.bound.value))
    return (
        row.instance.label,
        f"{row.instance.n_points:,}",
        f"{row.cost.value:.{_DIGITS}g}",
        f"{bound:.{_DIGITS}g}" + ("" if row.certificate_file.exists() else " †"),
        "1" if row.is_proved else f"{math.floor(share * 1e4) / 1e4:.4f}",
        _status(row),
        *(f"{each.method}, {each.seconds:.1f} s" for each in (row.cost, row.bound)),
    )


def _status(row: LibraryRecord) -> str:
    words = ["proved"] if row.is_proved else []
    if row.published:
        kind = "optimum" if row.published.is_proved else "best"
        words.append(f"published {kind} {row.published.cost:g}")
    return "; ".join(words) or "open"


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])
