"""The study as a short paper: the findings, their evidence, and the tables of claims."""

from collections import Counter
from typing import NamedTuple

import pandas as pd

from ..store import Outcome
from .claims import CLAIMS, NOT_TESTED, TELLS_NOTHING, Verdict, judge
from .evidence import FAILS, HOLDS, UNDECIDED
from .parts import Answer, Part, Question, Table
from .questions import QUESTIONS
from .results import of, results_of
from .words import count, listed

TITLE = "“Min-Sum Clustering (With Outliers)”, measured"
_TERMS = (
    "An instance asks for n′ of its n points in k clusters, and the primal-dual may keep as few as "
    "(1 − ε)n′. A ratio against n′ divides by the optimum for n′ points, and is what the paper "
    "bounds. A ratio at equal coverage divides by the optimum for as many points as were kept, and "
    "is the fair one between methods. The best known cost stands in for the optimum, so the true "
    "ratio can be higher; “proved” and “at most” rest on a certified lower bound. A number with "
    "a range in brackets is a median, and ranges are rounded outwards. Intervals marked 95% treat "
    "the data sets or seeds as independent, though some of the library's sets are related."
)
_FAIRNESS = (
    "The paper, by Banerjee, Ostrovsky and Rabani (APPROX 2021), is theoretical. Its authors claim "
    "nothing of speed or cost in practice, and say that they made no effort to optimise the "
    "constants. What runs here is our reading of their pseudocode, with the departures that the "
    "manual lists, and with b = ⌈1 + 3/ε⌉ in place of the printed (1 + ε)/ε."
)
_VERDICTS = (
    "Each claim is the paper's, in short; what follows “here” is how we test it. "
    "“Holds” speaks of these runs alone, and for a mean or a slope of its whole 95% interval. "
    "“Fails” means a counterexample, or a whole interval or every step on the wrong side. Each "
    "control replaces the measurements with something that the claim should reject, and is judged "
    "in the same way. Where it passes too, the runs tell nothing about the claim."
)
_OF_CONTROL = {HOLDS: "passes too", FAILS: "rejected", UNDECIDED: "not accepted"}


class Section(NamedTuple):
    title: str
    body: list[Part]


class Page(NamedTuple):
    lead: list[str]
    findings: list[tuple[str, str]]  # each under its question
    sections: list[Section]
    verdicts: list[Verdict]


def compose(table: pd.DataFrame) -> Page:
    """`table` is ``results.csv``. The page depends on nothing else."""
    results = results_of(table)
    answers = {each.title: _answer(each, results) for each in QUESTIONS}
    verdicts = [judge(claim, results) for claim in CLAIMS]
    papers = [each for each in verdicts if each.claim.source]
    ours = [each for each in verdicts if not each.claim.source]
    findings = [(title, answer.finding) for title, answer in answers.items()]
    sections = [
        Section("Terms and scope", [_TERMS, _FAIRNESS]),
        *(
            Section(f"{number}. {title}", list(answer.body))
            for number, (title, answer) in enumerate(answers.items(), 1)
            if answer.body
        ),
        Section("The paper's claims", [_VERDICTS, _claims_table(papers, "claim")]),
        Section("Questions of our own", [_claims_table(ours, "statement, not the paper's")]),
        Section("The runs", _runs(table)),
    ]
    findings.append(("Do the paper's claims hold?", _tally(papers)))
    return Page(_lead(table), findings, sections, verdicts)


def _answer(question: Question, results: pd.DataFrame) -> Answer:
    if of(results, *question.experiments).empty:
        return Answer(f"Not tested: no run of {listed(question.experiments)} has a result.")
    return question.answer(results)


def _lead(table: pd.DataFrame) -> list[str]:
    lead = [
        f"“minsum reproduce” wrote this page from {count(len(table), 'run')}. Its numbers, and the "
        "words that depend on them, are computed from results.csv."
    ]
    if table["study.quick"].any():
        lead.append("These are the runs of --quick: too few and too small to cite.")
    if missing := table["study.missing_data"].dropna().unique().tolist():
        lead.append(f"These data sets could not be had, and are left out: {missing[0]}.")
    if n_violated := (table["outcome"] == Outcome.VIOLATED).sum():
        lead.append(f"A GUARANTEE IS VIOLATED in {count(n_violated, 'run')}; see the last table.")
    return lead


def _tally(verdicts: list[Verdict]) -> str:
    counts = Counter(each.verdict for each in verdicts)
    words = {
        HOLDS: "passed",
        TELLS_NOTHING: "passed by their control too, which tells nothing",
        FAILS: "failed",
        UNDECIDED: "undecided",
        NOT_TESTED: "not tested",
    }
    parts = [f"{counts[name]} {text}" for name, text in words.items() if counts[name]]
    failed = [
        f"“{each.claim.statement.partition(':')[0]}” ({each.claim.source})"
        for each in verdicts
        if each.verdict == FAILS
    ]
    text = f"Of {len(verdicts)} checks: {'; '.join(parts)}."
    return f"{text} What fails is {listed(failed)}." if failed else text


def _claims_table(verdicts: list[Verdict], heading: str) -> Table:
    rows = [
        [
            ": ".join(filter(None, [claim.source, claim.statement])),
            measurement,
            f"{claim.control.name}: {_OF_CONTROL[of_control]}" if of_control else "",
            verdict,
        ]
        for claim, measurement, verdict, of_control in verdicts
    ]
    return Table([heading, "measurement", "control", "verdict"], rows)


def _runs(table: pd.DataFrame) -> list[Part]:
    outcomes = table["outcome"].value_counts()
    made = table.reindex(columns=["code_version", "libraries", "machine"])
    version, libraries, machine = ("; ".join(sorted(made[n].dropna().unique())) for n in made)
    parts: list[Part] = [
        f"results.csv has a row for each run: {listed(f'{n:,} {o}' for o, n in outcomes.items())}. "
        "The baselines at a run's coverage are in its columns rival.NAME.cost. Each figure is also "
        "a PDF. Bounds have time limits, so a slower machine may give wider intervals. Made with "
        f"minsum {version} ({libraries}) on {machine}."
    ]
    columns = ["outcome", "experiment", "dataset", "k", "algorithm", "reason"]
    problems = table.loc[table["outcome"] != Outcome.FINISHED, columns]
    if len(problems):
        parts.append(Table(columns, problems.astype(str).to_numpy().tolist()))
    return parts
