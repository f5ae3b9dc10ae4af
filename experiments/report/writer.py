"""Write a report's folder: figures, tables, ``results.csv`` and ``index.html``."""

import base64
import logging
import shutil
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from minsum import progress

from ..store import Outcome, Store
from .bound_notes import bound_notes
from .comparison.scores import Comparison, compare
from .comparison.statistics import Ranking, paired_tests, rank
from .comparison.tables import Table, by_instance, in_parts, pair_frame, score_frame, summary
from .figures.across_sheets import profile_sheet, ranks_sheet
from .figures.anytime_sheets import anytime_sheets
from .figures.curve_sheets import curve_sheets
from .figures.heat_map_sheets import heat_map_sheets
from .figures.layout import Sheet
from .figures.picture_sheets import picture_sheets
from .groups import describe
from .latex import Block, Bold
from .plan import Wanted, file_stem, free_name, wanted_figures
from .runs import attempted, with_results
from .style import journal_style
from .tables import HEADINGS, NOTE, as_latex, summarise, write_csv

_MANIFEST = ".written"


@dataclass(frozen=True)
class Drawn:
    name: str
    experiment: str
    caption: str
    inches: float
    png: str  # base64


class Written(NamedTuple):
    figures: list[str]
    warnings: list[str]  # of figures that could not be drawn


@dataclass(frozen=True)
class Options:
    width: str = "auto"
    title: str = "Min-sum clustering experiments"
    x: Sequence[str] = ()  # one setting for curves or two for a heat map, in place of those swept


def write_report(
    runs: pd.DataFrame,
    store: Store,
    folder: Path,
    options: Options,
    track: progress.Track = progress.track,
) -> Written:
    """`folder` changes only once everything has been drawn."""
    layouts = {k: v for k, v in sorted(store.layouts().items()) if k in set(runs["experiment"])}
    with TemporaryDirectory() as scratch:
        stage = Path(scratch)
        wanted, faults = wanted_figures(runs, layouts, options.x)
        jobs = [
            _Job(each.name, each.experiment, _sheets(each, store, options.width, faults))
            for each in wanted
        ]
        compared: dict[str, Table] = {}
        if found := compare(attempted(runs)):
            ranking = rank(found.scores)
            compared = _write_comparison(found, ranking, stage)
            sheets = _comparison_sheets(found, ranking, options.width)
            taken = [job.name for job in jobs]
            names = [free_name(name, taken) for name in ("performance_profile", "ranks")]
            jobs[:0] = [_Job(name, "", islice(sheets, 1)) for name in names]
        with track("figures", len(jobs)) as report:
            figures = _write_figures(jobs, stage, report)
        write_csv(runs, stage / "results.csv")
        context = {
            "options": options,
            "layouts": layouts,
            "figures": figures,
            "faults": faults,
            "compared": compared,
            "tables": {name: _write_table(runs, name, stage) for name in layouts},
            "headings": HEADINGS,
            "table_note": NOTE,
            **_overview(runs),
        }
        (stage / "index.html").write_text(_render(context), encoding="utf-8")
        install(stage, folder)
    return Written([figure.name for figure in figures], faults)


class _Job(NamedTuple):
    name: str
    experiment: str
    sheets: Iterator[Sheet]  # each is drawn when it is asked for


def _sheets(wanted: Wanted, store: Store, width: str, faults: list[str]) -> Iterator[Sheet]:
    """Adds to `faults` if a figure that was asked for has nothing to show."""
    spec, runs = wanted.spec, wanted.runs
    match spec.kind:
        case "curves":
            sheets = curve_sheets(spec, runs, width)
            fault = f"{spec.x} does not move while the other settings stay"
        case "heat_map":
            sheets = heat_map_sheets(spec, runs, width)
            fault = f"no algorithm was run on a grid of {spec.x} and {spec.x2}"
        case "anytime":
            sheets, fault = anytime_sheets(spec, runs, store, width), "no run has a trace"
        case _:
            sheets, fault = picture_sheets(spec, with_results(runs), store, width), ""
    for sheet in sheets:
        fault = ""
        yield sheet
    if fault and wanted.was_asked_for:
        faults.append(f"figure {wanted.name}: {fault}")


def _comparison_sheets(found: Comparison, ranking: Ranking, width: str) -> Iterator[Sheet]:
    yield profile_sheet(found, width)
    yield ranks_sheet(found, ranking, width)


def _write_figures(jobs: list[_Job], stage: Path, report: progress.Report) -> list[Drawn]:
    drawn = []
    with journal_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # drawn as a box
        for done, (name, experiment, sheets) in enumerate(jobs):
            report(done)
            for number, sheet in enumerate(sheets, 1):
                drawn.append(
                    _save(sheet, stage, f"{name}_{number}" if number > 1 else name, experiment)
                )
    return drawn


def _write_comparison(found: Comparison, ranking: Ranking, stage: Path) -> dict[str, Table]:
    pairs = paired_tests(found.scores)
    tables = {"summary": summary(found, ranking, pairs), "instances": by_instance(found)}
    parts = "\n".join(part.as_latex() for part in in_parts(tables["instances"]))
    (stage / "comparison_table.tex").write_text(tables["summary"].as_latex(), encoding="utf-8")
    (stage / "comparison_instances.tex").write_text(parts, encoding="utf-8")
    write_csv(score_frame(found), stage / "comparison_scores.csv")
    write_csv(pair_frame(found, pairs), stage / "comparison_pairs.csv")
    return tables


def _write_table(runs: pd.DataFrame, experiment: str, stage: Path) -> list[Block]:
    tried = attempted(runs[runs["experiment"] == experiment])
    if tried["cost"].isna().all():
        return []
    blocks, path = summarise(tried), stage / f"{file_stem(experiment)}_table.tex"
    if path.exists():  # the experiment is called "comparison"
        path = path.with_stem(f"{file_stem(experiment)}_means_table")
    path.write_text(as_latex(blocks), encoding="utf-8")
    return blocks


def save_figure(figure: Figure, folder: Path, name: str) -> Path:
    """As a PNG, whose path is returned, and as a PDF."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    figure.savefig(png := folder / f"{name}.png")
    figure.set_layout_engine("none")  # the PDF reuses the layout, which is most of the work
    figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})
    return png


def _save(sheet: Sheet, stage: Path, name: str, experiment: str) -> Drawn:
    png = save_figure(sheet.figure, stage, name)
    if sheet.data is not None:
        write_csv(sheet.data, stage / f"{name}.csv")
    encoded = base64.b64encode(png.read_bytes()).decode()
    return Drawn(name, experiment, sheet.caption.strip(), sheet.figure.get_figwidth(), encoded)


def _overview(runs: pd.DataFrame) -> dict[str, Any]:
    current = runs[~runs["superseded"]]
    problems = current[current["outcome"] != Outcome.FINISHED]
    return {
        "bound_notes": bound_notes(with_results(runs)),
        "n_runs": len(current),
        "n_superseded": len(runs) - len(current),
        "outcomes": current["outcome"].value_counts().to_dict(),
        "problems": [
            (run["outcome"], run["experiment"], describe(run), run["reason"])
            for _, run in problems.iterrows()
        ],
        **{
            name: sorted(current[name].dropna().unique()) if name in current else []
            for name in ("code_version", "libraries", "machine")
        },
    }


def _render(context: Mapping[str, Any]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["bold"] = lambda cell: isinstance(cell, Bold)
    return environment.get_template("index.html.jinja").render(context) + "\n"


def install(stage: Path, folder: Path) -> None:
    """Remove the last report's files, so that no stale figure stays, and none of the user's."""
    folder.mkdir(parents=True, exist_ok=True)
    manifest = folder / _MANIFEST
    for name in manifest.read_text("utf-8").splitlines() if manifest.exists() else []:
        if (stale := folder / Path(name).name).is_file():
            stale.unlink()
    names = sorted(path.name for path in stage.iterdir())
    manifest.write_text("".join(f"{name}\n" for name in names), "utf-8")
    for name in names:
        shutil.copyfile(stage / name, folder / name)
