"""Every claim, and its verdict from the runs."""

import pandas as pd

from ..report.runs import with_results
from ..report.writer import Verdict
from . import comparisons, theorems
from .evidence import UNDECIDED, Claim

CLAIMS = (*theorems.CLAIMS, *comparisons.CLAIMS)

_CAVEAT = (
    "These instances do not test the worst case, and the bound on the ratio is so wide that a poor "
    "clustering meets it too. On a family outside this study, “minsum run dataset=hub”, the ratio "
    "is over 267 at 1,503 points and grows like ε⁻⁴, where Theorems 8 and 9 state ε⁻³."
)


def introduction(quick: bool) -> str:
    return (
        "The paper is by Banerjee, Ostrovsky and Rabani (APPROX 2021). "
        f"“minsum reproduce{' --quick' * quick}” wrote this report from generated data and "
        f"scikit-learn's copies of iris and wine. {_CAVEAT}"
        + " The runs here are too few to cite."
        * quick
    )


def judge(claim: Claim, runs: pd.DataFrame) -> Verdict:
    results = pd.concat([with_results(rows) for _, rows in runs.groupby("experiment")])
    try:
        evidence = results.query(claim.where, engine="python").drop_duplicates("_identity")
    except pd.errors.UndefinedVariableError:  # no run has the column
        evidence = results.iloc[:0]
    finding = claim.judge(evidence) if len(evidence) else ("no run has a result", UNDECIDED)
    return Verdict(claim.experiment, claim.statement, *finding)
