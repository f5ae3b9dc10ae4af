"""Write the study's folder: ``README.md``, ``index.html``, the figures and ``results.csv``."""

import base64
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import jinja2
import pandas as pd

from ..report.style import journal_style
from ..report.tables import write_csv
from ..report.writer import install, save_figure
from .claims import Verdict
from .page import TITLE, compose
from .parts import Picture, Table

_MARKUP = re.compile(r"([\\`*|<\[\]$]|(?<![^\W_])_|_(?![^\W_]))")


def read_results(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, low_memory=False)


def write_study(runs: pd.DataFrame, folder: Path) -> list[Verdict]:
    """The page is made from the file that it comes with. `folder` changes once all is drawn."""
    with TemporaryDirectory() as scratch:
        stage = Path(scratch)
        write_csv(runs, stage / "results.csv")
        page = compose(read_results(stage / "results.csv"))
        parts = [part for section in page.sections for part in section.body]
        pictures = [part for part in parts if isinstance(part, Picture)]
        images = {picture.name: _draw(picture, stage) for picture in pictures}
        numbers = {picture.name: number for number, picture in enumerate(pictures, 1)}
        for name in ("README.md", "index.html"):
            text = _template(name).render(title=TITLE, page=page, images=images, numbers=numbers)
            (stage / name).write_text(text + "\n", encoding="utf-8")
        install(stage, folder)
    return page.verdicts


def as_markdown(text: str) -> str:
    return _MARKUP.sub(r"\\\1", " ".join(text.split()))


def _draw(picture: Picture, stage: Path) -> tuple[int, str]:
    """The width in pixels on a page, and the PNG in base64."""
    with journal_style():
        figure = picture.draw()
        png = save_figure(figure, stage, picture.name)
    return round(130 * figure.get_figwidth()), base64.b64encode(png.read_bytes()).decode()


def _template(name: str) -> jinja2.Template:
    here = Path(__file__).parent
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([here, here.with_name("report")]),
        autoescape=name.endswith(".html"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["table"] = lambda part: isinstance(part, Table)
    environment.filters["text"] = as_markdown
    return environment.get_template(f"{name}.jinja")
