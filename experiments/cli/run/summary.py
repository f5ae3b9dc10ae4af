"""What ``minsum run`` prints when it ends."""

import math
import sys
from collections import Counter
from decimal import ROUND_CEILING

from ...scoring import TARGETS, Ratio
from ...scoring.sources import PUBLISHED, RECORDED
from ...store import Outcome, Record, count_runs
from ...sweep import Sweep
from ..terminal import printable, rounded

_HEADINGS = {
    Outcome.VIOLATED: "GUARANTEE VIOLATED",
    Outcome.FAILED: "failed",
    Outcome.TIMED_OUT: "timed out",
    Outcome.DECLINED: "declined",
}
_STORED: dict[str, str] = {
    Outcome.FINISHED: "already stored",
    Outcome.TIMED_OUT: "timed out before",
}


def describe_run(record: Record) -> str:
    numbers, facts = record.metrics, record.facts
    name = record.settings["algorithm"] + (" + polish" if record.settings["polish"] else "")
    ratios = [
        Ratio(numbers[f"{p}ratio_low"], numbers[f"{p}ratio_high"], facts[f"{p}ratio_kind"])
        for p in ("", "equal_")
    ]
    guarantee = facts["guarantee"]
    if math.isfinite(numbers.get("ratio_bound", math.inf)):
        guarantee += f", ratio at most {math.ceil(100 * numbers['ratio_bound']) / 100:,.12g}"
        if facts["guarantee_check"] != "no promise":
            guarantee += f" (check: {facts['guarantee_check']})"
    lines = {
        **({"read": printable(facts["reading"])} if "reading" in facts else {}),
        "cost": f"{numbers['cost']:.10g} ({facts['status']})",
        "points kept": f"{numbers['n_clustered']:,.0f} of n' = {numbers['n_target']:,.0f}",
        "best known for n'": f"{numbers['best_known']:.10g}",
        "lower bound for n'": f"{numbers['lower_bound']:.10g} ({facts['bound_method']})",
        **_library_lines(record),
        "ratio against n'": ratios[0],
        "at equal coverage": ratios[1],
        **_certified_line(record),
        "guarantee": guarantee,
        "seconds": f"{numbers['seconds']:.3g}",
    }
    heading = f"{name} on {record.settings['dataset']}, k = {record.settings['k']}"
    return "\n".join([heading, *(f"  {label:<20}{text}" for label, text in lines.items())])


def _certified_line(record: Record) -> dict[str, str]:
    if record.certified_ratio is None:
        return {}
    ratio = rounded(record.certified_ratio, 4, ROUND_CEILING)
    when = ", before polishing" if record.settings["polish"] else ""
    return {"certified ratio": f"at most {ratio} against n', by its own dual bound{when}"}


def _library_lines(record: Record) -> dict[str, str]:
    facts, lines = record.facts, {}
    for prefix, label in zip(TARGETS, ("library record", "record for the kept"), strict=True):
        name = facts.get(f"{prefix}record")
        if name and not (prefix and name == facts.get("record")):
            lines[label] = f"{name}, cost {record.metrics[f'{prefix}record_cost']:.10g}" + {
                RECORDED: "; its bound comes without a certificate",
                PUBLISHED: f"; published as proved in {facts.get(f'{prefix}bound_citation')}",
            }.get(facts[f"{prefix}bound_source"], "")
    if record.beaten:
        lines["NEW RECORD"] = f"this run beats the best known cost of {record.beaten}"
    return lines


def describe_problem(outcome: str, label: str, reason: str, reused: bool) -> str:
    hint = " in an earlier run; a longer timeout or force=true tries again" if reused else ""
    return f"{_HEADINGS[Outcome(outcome)]}: {label}{': ' if label else ''}{reason}{hint}"


def print_sweep(sweep: Sweep) -> int:
    """Name every run without a sound result, and return the exit status.

    A solver that declines or runs out of time is a finding about it, not a fault of the sweep.
    """
    for reading in dict.fromkeys(ending.reading for ending in sweep.endings if ending.reading):
        print(f"read: {printable(reading)}")
    if listed := dict.fromkeys(ending.record for ending in sweep.endings if ending.record):
        print(f"ratios use the library's records of {', '.join(listed)}")
    if ratios := [e.certified_ratio for e in sweep.endings if e.certified_ratio is not None]:
        largest = rounded(max(ratios), 4, ROUND_CEILING)
        print(f"certified ratio against n': at most {largest} in {count_runs(len(ratios))}")
    for ending in sweep.endings:
        if ending.beaten:
            print(f"NEW RECORD: run {ending.run_id} beats the best known cost of {ending.beaten}")
        if ending.trace_fault:
            print(f"warning: {ending.label}: {ending.trace_fault}", file=sys.stderr)
        if ending.outcome != Outcome.FINISHED:
            problem = describe_problem(ending.outcome, ending.label, ending.reason, ending.reused)
            print(problem, file=sys.stderr)
    counts = Counter(_STORED[e.outcome] if e.reused else str(e.outcome) for e in sweep.endings)
    parts = ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in counts.items())
    repeats = f" ({sweep.n_repeats} more would repeat these)" if sweep.n_repeats else ""
    print(f"{count_runs(len(sweep.endings))} in {sweep.location}: {parts}{repeats}")
    outcomes = {ending.outcome for ending in sweep.endings}
    faulty = outcomes & {Outcome.FAILED, Outcome.VIOLATED} or Outcome.FINISHED not in outcomes
    return 1 if faulty else 0
