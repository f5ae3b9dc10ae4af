"""What a caller can tell the reader."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, fields

from minsum.checks import check_integer
from minsum.distances import check_metric
from minsum.io.record import FileError

FORMATS = ("table", "arff", "tsplib", "phylip", "orlib", "libsvm", "edges")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}

Choice = str | int | Sequence[str | int] | None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `read_file`. Each is also the flag of that name in ``minsum cluster``.

    None leaves a matter to the reader. A column is given by its name or by its number from 1;
    `columns` and `ignore` take several, as a list or as text like ``"mass,4-7"``.
    """

    metric: str | None = None  # a metric of Instance, or "tsplib" for the file's own function
    columns: Choice = None  # the features
    ignore: Choice = None
    id_column: str | int | None = None
    label_column: str | int | None = None  # the true labels
    standardise: bool = False
    drop_missing: bool = False
    header: bool | None = None
    skip_rows: int = 0
    skip_footer: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    format: str | None = None  # of a text file: one of FORMATS; "edges" is for any table
    array: str | None = None  # the points, among those of an npz or MATLAB file
    similarity: bool | None = None  # whether a matrix holds similarities, to become distances
    strip_flags: bool = False  # read "21.0 b" as 21.0

    def __post_init__(self) -> None:
        if self.metric not in (None, "tsplib"):
            object.__setattr__(self, "metric", check_metric(str(self.metric)))
        if self.delimiter is not None:
            delimiter = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n':
                raise ValueError(f"delimiter must be one character, tab or space: {delimiter!r}")
            object.__setattr__(self, "delimiter", delimiter)
        check_integer("skip_rows", self.skip_rows, 0)
        if self.skip_footer is not None:
            check_integer("skip_footer", self.skip_footer, 0)
        self._check_choice("decimal", (None, ".", ","))
        self._check_choice("format", (None, *FORMATS))
        self._check_choice("header", (None, True, False))
        self._check_choice("standardise", (True, False))
        self._check_choice("drop_missing", (True, False))
        self._check_choice("similarity", (None, True, False))
        self._check_choice("strip_flags", (True, False))
        if self.wants_points and self.wants_matrix:
            flag = "similarity" if self.similarity else "format edges"
            raise ValueError(
                f"{flag} gives distances, to which metric {self.metric} does not apply"
            )
        if self.encoding is not None:
            try:
                "0".encode(codecs.lookup(self.encoding).name)
            except (LookupError, TypeError, UnicodeError):
                raise ValueError(f"unknown encoding {self.encoding!r}") from None

    def _check_choice(self, name: str, choices: tuple[object, ...]) -> None:
        if getattr(self, name) not in choices:
            raise ValueError(f"{name} must be one of {choices}, got {getattr(self, name)!r}")

    def refuse(self, names: tuple[str, ...], what: str) -> None:
        """An option without effect would leave the user believing that it had one."""
        for field in fields(self):
            if field.name in names and getattr(self, field.name) != field.default:
                raise FileError(f"--{field.name.replace('_', '-')} does not apply to {what}")

    def refuse_point_metric(self) -> None:
        if self.wants_points:
            raise FileError(f"it holds distances, to which --metric {self.metric} does not apply")

    @property
    def wants_matrix(self) -> bool:
        return self.metric == "precomputed" or self.format == "edges" or bool(self.similarity)

    @property
    def wants_points(self) -> bool:
        return self.metric not in (None, "precomputed")
