"""What the study's page is made of. All texts are plain."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class Picture(NamedTuple):
    name: str
    caption: str
    draw: Callable[[], Figure]


Part = str | Table | Picture


class Answer(NamedTuple):
    finding: str
    body: Sequence[Part] = ()


class Question(NamedTuple):
    """`answer` gets all results, once its first experiment has any."""

    title: str
    experiments: tuple[str, ...]
    answer: Callable[[pd.DataFrame], Answer]
