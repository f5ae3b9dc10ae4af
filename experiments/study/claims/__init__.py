"""Every claim, and its verdict from the runs and from its control."""

from typing import NamedTuple

import pandas as pd

from ..evidence import HOLDS, Claim
from ..results import of
from . import introduction, own, theorems

CLAIMS = (*theorems.CLAIMS, *introduction.CLAIMS, *own.CLAIMS)
NOT_TESTED, TELLS_NOTHING = "not tested", "met, but tells nothing here"


class Verdict(NamedTuple):
    claim: Claim
    measurement: str
    verdict: str
    of_control: str = ""


def judge(claim: Claim, results: pd.DataFrame) -> Verdict:
    """A claim holds only if its control, judged in the same way, does not."""
    evidence = of(results, *claim.experiments)
    try:
        evidence = evidence.query(claim.where, engine="python") if claim.where else evidence
    except pd.errors.UndefinedVariableError:  # no run has the column
        evidence = evidence.iloc[:0]
    if evidence.empty:
        return Verdict(claim, "no run that it speaks of has a result", NOT_TESTED)
    measurement, found = claim.judge(evidence)
    of_control = claim.judge(claim.control.spoil(evidence))[1]
    found = TELLS_NOTHING if found == of_control == HOLDS else found
    return Verdict(claim, measurement, found, of_control)
