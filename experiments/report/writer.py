"""Write a report's folder: figures, tables, ``results.csv`` and ``index.html``."""

import base64
import logging
import re
import shutil
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from matplotlib import style

from minsum import progress

from ..config import FigureSpec
from ..store import Outcome, Store
from .bound_notes import bound_notes
from .figures.curve_sheets import curve_sheets
from .figures.layout import Sheet
from .figures.names import checked
from .figures.picture_sheets import picture_sheets
from .groups import describe
from .runs import attempted, select, with_results
from .style import STYLE_SHEET
from .tables import HEADINGS, NOTE, as_latex, summarise, write_csv

_MANIFEST = ".written"
_MAIN_FIGURES = {
    "cost_vs_epsilon": FigureSpec(x="epsilon", caption="Cost and coverage against ε."),
    "cost_vs_outliers": FigureSpec(
        x="n_outliers", caption="Cost and coverage against the number of outliers."
    ),
}
_DEFAULT_FIGURES = _MAIN_FIGURES | {
    "clusters": FigureSpec(kind="clusters", caption="Clusterings, with the points left out.")
}


class Verdict(NamedTuple):
    experiment: str
    claim: str
    measurement: str
    verdict: str


@dataclass(frozen=True)
class Drawn:
    name: str
    experiment: str
    caption: str
    inches: float
    png: str  # base64


class Written(NamedTuple):
    figures: list[str]
    warnings: list[str]  # of names in a figure that no run has


@dataclass(frozen=True)
class Options:
    width: str = "auto"
    title: str = "Min-sum clustering experiments"
    verdicts: Sequence[Verdict] = ()  # with these, a README.md is written too
    note: str = ""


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
        wanted, faults = _drawable_figures(runs, layouts)
        with track("figures", len(wanted)) as report:
            figures = _write_figures(wanted, store, stage, options.width, report)
        write_csv(runs, stage / "results.csv")
        tables = {}
        for name in layouts:
            tried = attempted(runs[runs["experiment"] == name])
            tables[name] = summarise(tried) if tried["cost"].notna().any() else []
            if tables[name]:
                path = stage / (re.sub(r"[^\w-]", "_", name) + "_table.tex")
                path.write_text(as_latex(tables[name]), encoding="utf-8")
        order = dict.fromkeys([*(each.experiment for each in options.verdicts), *layouts])
        context = {
            "options": options,
            "layouts": {name: layouts[name] for name in order if name in layouts},
            "figures": figures,
            "faults": faults,
            "tables": tables,
            "headings": HEADINGS,
            "table_note": NOTE,
            **_overview(runs),
        }
        for page in ["index.html", *(["README.md"] if options.verdicts else [])]:
            (stage / page).write_text(_render(page, context), encoding="utf-8")
        _install(stage, folder)
    return Written([figure.name for figure in figures], faults)


class _Wanted(NamedTuple):
    name: str
    experiment: str
    spec: FigureSpec
    runs: pd.DataFrame


def _drawable_figures(
    runs: pd.DataFrame, layouts: Mapping[str, Any]
) -> tuple[list[_Wanted], list[str]]:
    """The figures that have results to show, and what is wrong with the others."""
    wanted, all_faults = [], []
    for name, spec, sources in _wanted_figures(layouts):
        tried = attempted(runs[runs["experiment"].isin(sources)])
        if tried["cost"].notna().any():
            drawable, faults = checked(spec, tried)
            all_faults += [f"figure {name}: {fault}" for fault in faults]
            if drawable and (rows := select(tried, spec.where))["cost"].notna().any():
                wanted.append(_Wanted(name, sources[0], drawable, rows))
    return wanted, all_faults


def _write_figures(
    wanted: list[_Wanted], store: Store, stage: Path, width: str, report: progress.Report
) -> list[Drawn]:
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    drawn = []
    with style.context(["default", STYLE_SHEET]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # drawn as a box
        for done, (name, experiment, spec, rows) in enumerate(wanted):
            report(done)
            is_curves = spec.kind == "curves"
            sheets = (
                curve_sheets(spec, rows, width)
                if is_curves
                else picture_sheets(spec, with_results(rows), store, width)
            )
            for number, sheet in enumerate(sheets, 1):
                drawn.append(
                    _save(sheet, stage, f"{name}_{number}" if number > 1 else name, experiment)
                )
    return drawn


def _wanted_figures(layouts: Mapping[str, Any]) -> Iterator[tuple[str, FigureSpec, list[str]]]:
    """Each figure with the experiments that it draws on.

    Runs whose experiment names no figure join the default ones, and the two main figures draw on
    every run if no experiment asks for them.
    """
    plain = [name for name, layout in layouts.items() if not layout["figures"]]
    taken = set()
    for experiment, layout in layouts.items():
        for name, node in layout["figures"].items():
            spec = FigureSpec.from_config(name, node)
            if name in taken:
                name += "_" + re.sub(r"[^\w-]", "_", experiment)
            taken.add(name)
            yield name, spec, [experiment, *(plain if name in _DEFAULT_FIGURES else [])]
    for name, spec in _DEFAULT_FIGURES.items():
        if name not in taken and (plain or name in _MAIN_FIGURES):
            yield name, spec, plain or list(layouts)


def _save(sheet: Sheet, stage: Path, name: str, experiment: str) -> Drawn:
    figure, png = sheet.figure, stage / f"{name}.png"
    figure.savefig(png)
    figure.set_layout_engine("none")  # the PDF reuses the layout, which is most of the work
    figure.savefig(stage / f"{name}.pdf", metadata={"CreationDate": None})
    if sheet.data is not None:
        write_csv(sheet.data, stage / f"{name}.csv")
    encoded = base64.b64encode(png.read_bytes()).decode()
    return Drawn(name, experiment, sheet.caption.strip(), figure.get_figwidth(), encoded)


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


def _render(page: str, context: Mapping[str, Any]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=page.endswith(".html"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(f"{page}.jinja").render(context) + "\n"


def _install(stage: Path, folder: Path) -> None:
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
