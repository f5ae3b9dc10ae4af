"""Recompute what a record claims, from the data and the table's own files."""

import lzma
import math

from minsum.bounds import check_certificate, load_certificate
from minsum.checks import FalseBoundError

from ...datasets.library.records import LibraryRecord
from .merging import check_consistent, complete_solution

_ROUNDING = 1e-9


def verify(record: LibraryRecord) -> str | None:
    """What is wrong, if anything. A bound with no certificate is only held against the costs."""
    try:
        instance = record.instance.load()
        if instance.data_hash != record.data_hash:
            return "the data is not that of the record"
        cost = complete_solution(instance, record.labels()).cost
        if not math.isclose(cost, record.cost.value, rel_tol=_ROUNDING):
            return f"its labels cost {cost:.12g}, not {record.cost.value:.12g}"
        check_consistent(record)
        if record.certificate_file.exists():
            proved = check_certificate(instance, load_certificate(record.certificate_file))
            if proved < record.bound.value * (1 - _ROUNDING):
                return f"its certificate proves {proved:.12g}, not {record.bound.value:.12g}"
    except (OSError, EOFError, ValueError, lzma.LZMAError, FalseBoundError) as error:
        return str(error)
    return None
