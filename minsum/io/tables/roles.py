"""What each column of a table is for: a feature, the identifier, the true labels, or nothing."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from itertools import compress, takewhile

import numpy as np

from minsum.arrays import Bools, Ints
from minsum.io.options import Choice, ReadOptions
from minsum.io.record import FileData, FileError, quote
from minsum.io.tables.numbers import INTEGER, MISSING, STORED, TEXT, matches
from minsum.io.tables.table import Column, Table

# These three are matched against a heading's words, in lower case with single spaces.
_SURE_IDENTIFIER = re.compile(
    r"(.* )?(id|uuid|guid|identifier)( #| no| nr| num(ber)?)?|(# )?id .*|name|row ?names?|#"
    r"|unnamed 0|(user|cust(omer)?|client|patient|person|subject|sample|item|record|row|obj(ect)?"
    r"|product|order|student|emp(loyee)?|member|account|case|gene|cell|site|station|store|movie)id"
)
# These also name measurements, so they count only in front and with no value repeated.
_LIKELY_IDENTIFIER = re.compile(
    r"|index|idx|row|obs|case|sample|subject|patient|node|participant|respondent|record|serial"
    r"|accession|ident|seqn|sno|[psu]id|pk|n°|nº|№|(.* )?(no|nr|num|number|#|code|key)"
)
_NUMBERED = re.compile(r".+ (no|nr|#|key)")  # in any place, if no value is repeated
# What pandas and readr call a column of row numbers when it is read and saved again.
_SAVED_INDEX = re.compile(r"|Unnamed: \d+(\.\d+)*|\.\.\.\d+|level_\d+")
_SAVED_BY_R = re.compile(r"X(\.\d+)?")
_LABEL = re.compile(r"(?i:class|labels?|target|cluster|species|group|category)")
_AXIS = re.compile(r"(?i:[xyzt]|x[01_].*|time)")
_NO_NAMES = ("not chosen", "another array")
_COUNT = re.compile(r"(?i:n(um(ber)?)?[ _.].*|num.*)|n[A-Z].*")
_NOISE = ("noise", "outlier", "-1")
_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")
_CONVINCING_COUNT = 8  # rows, before 1, 2, 3, ... is taken for row numbers


@dataclass(frozen=True)
class Roles:
    features: list[Column]
    identifier: Column | None
    label: Column | None
    reasons: dict[Column, str]  # for each column that is not a feature


def _words(heading: str) -> str:
    """So that CustomerID, customer_id and Customer (ID) are all one heading."""
    spaced = re.sub(r"(?<=[a-z])(?=I[Dd]$|N[or]$|Num(ber)?$|Code$|Key$)", " ", heading)
    return " ".join(re.findall(r"[^\W_]+°?|[#№]", spaced)).lower() or heading


def _is_sure_identifier(name: str) -> bool:
    return bool(_SURE_IDENTIFIER.fullmatch(_words(name)))


def names_identifier(name: str) -> bool:
    return bool(name and (_is_sure_identifier(name) or _LIKELY_IDENTIFIER.fullmatch(_words(name))))


def is_axis(name: str) -> bool:
    return bool(_AXIS.fullmatch(name))


def is_saved_index(table: Table, column: Column) -> bool:
    return table.has_header and bool(_SAVED_INDEX.fullmatch(column.name)) and column.is_unique()


def is_telling(name: str) -> bool:
    """Whether a heading says that its column is no feature."""
    return names_identifier(name) or bool(_LABEL.fullmatch(name))


def given_roles(table: Table, options: ReadOptions) -> Roles:
    """What the options say, with all numeric columns that they leave open as the features."""
    identifier = _one(table, options.id_column, "--id-column")
    label = _one(table, options.label_column, "--label-column")
    reasons = dict.fromkeys(_several(table, options.ignore, "--ignore"), "ignored")
    reasons |= {c: why for c, why in ((identifier, "identifier"), (label, "true labels")) if c}
    if options.columns is None:
        features = [c for c in table.columns if c not in reasons and c.is_numeric()]
    else:
        features = [c for c in _several(table, options.columns, "--columns") if c not in reasons]
    return complete_roles(table, Roles(features, identifier, label, reasons))


def point_roles(table: Table, options: ReadOptions) -> Roles:
    """As `given_roles`, and numbers that merely name a row or a class are set aside."""
    roles = given_roles(table, options)
    if options.columns is not None or len(table.columns) == 1:
        return roles
    index = _index_columns(table)
    rest = replace(table, columns=table.columns[len(index) :])
    found = {c: "identifier" for c in index if c in roles.features}
    found |= {c: why for c in roles.features if (why := _why_not_a_feature(rest, c))}
    features = [column for column in roles.features if column not in found]
    identifier = _one(table, options.id_column, "--id-column")
    label = _one(table, options.label_column, "--label-column")
    reasons = {c: why for c, why in roles.reasons.items() if why == "ignored"}
    return complete_roles(table, Roles(features, identifier, label, reasons | found))


def complete_roles(table: Table, roles: Roles) -> Roles:
    """Give every other column its reason, and find an identifier and labels among them."""
    features = set(roles.features)
    reasons = {
        column: roles.reasons.get(column) or _plain_reason(column)
        for column in table.columns
        if column not in features
    }
    free = [c for c, why in reasons.items() if why not in ("ignored", "empty")]
    free = [column for column in free if column not in (roles.identifier, roles.label)]
    classes = [c for c in free if c.declared == "classes" or _names_classes(c, reasons[c])]
    label = roles.label or min(classes, key=Column.is_constant, default=None)
    identifier = roles.identifier or _best_identifier([c for c in free if c is not label], reasons)
    if label and not (roles.label or identifier) and _names_rows(label):
        identifier, label = label, None
    reasons |= {c: why for c, why in ((identifier, "identifier"), (label, "true labels")) if c}
    return Roles(roles.features, identifier, label, reasons)


def _names_classes(column: Column, reason: str) -> bool:
    return bool(_LABEL.fullmatch(column.name)) and reason not in ("constant", "another array")


def _names_rows(label: Column) -> bool:
    """Classes of one point each are none."""
    return label.declared != "classes" and len(label.kinds) > 2 and label.is_unique()


def _best_identifier(columns: list[Column], reasons: dict[Column, str]) -> Column | None:
    named = [c for c in columns if _is_sure_identifier(c.name)]
    unique = [c for c in columns if reasons[c] not in _NO_NAMES and c.is_unique()]
    # Words that the user wrote say more than the row numbers that a program added.
    choices = [c for c in named if c in unique] or sorted(unique, key=Column.is_numeric) or named
    return choices[0] if choices else None


def _plain_reason(column: Column) -> str:
    if column.is_numeric():
        return "not chosen"
    if column.declared not in (None, "numeric"):
        return str(column.declared)
    if (column.kinds <= MISSING).all():
        return "empty"
    return "mostly text" if (column.kinds > TEXT).any() else "text"


def _index_columns(table: Table) -> list[Column]:
    """The leading columns in which a program has saved the rows' names, perhaps several times."""
    names = [column.name for column in table.columns]
    if not table.has_header or all(map(_SAVED_INDEX.fullmatch, names)):
        return []
    has_axes = "Y" in names or sum(column.is_numeric() for column in table.columns) < 3

    def is_index(column: Column) -> bool:
        if _SAVED_BY_R.fullmatch(column.name):
            return not has_axes and column.counts_rows()
        return bool(_SAVED_INDEX.fullmatch(column.name))

    return list(takewhile(is_index, table.columns[:-1]))


def _why_not_a_feature(table: Table, column: Column) -> str | None:
    if _is_sure_identifier(column.name) and not column.has_fractions():
        return "identifier"
    if _LABEL.fullmatch(column.name) and not column.has_fractions():
        return "nominal"
    if _LABEL.fullmatch(column.name) and column.is_constant():
        return "constant"
    if _COUNT.fullmatch(column.name) and column.is_constant():
        n_later = table.columns[-1].number - column.number
        if n_later > 1 and column.cells[0].as_py() in (n_later, str(n_later)):
            return "counts the columns"
    if (
        _NUMBERED.fullmatch(_words(column.name))
        and column.is_unique()
        and not column.has_fractions()
    ):
        return "identifier"
    if table.has_header and _SAVED_INDEX.fullmatch(column.name) and column.counts_rows():
        return "identifier"
    if column is not table.columns[0] or (table.typed and not table.has_header):
        return None
    if column.has_fractions() or not column.is_unique():
        return None
    if table.has_header and _LIKELY_IDENTIFIER.fullmatch(_words(column.name)):
        return "identifier"
    if table.typed or _AXIS.fullmatch(column.name):
        return None
    # Beside a single other column, 1, 2, 3, ... is as likely to be the x of a curve.
    n_others = sum(other.is_numeric() for other in table.columns[1:])
    if n_others > 1 and len(table.rows) >= _CONVINCING_COUNT and column.counts_rows():
        return "identifier"
    padded = (column.kinds == INTEGER).all() and matches(column.cells, "0[0-9]+").any()
    if padded and n_others and not matches(table.columns[1].cells, "0[0-9]+").any():
        return "identifier"
    return None


def describe(data: FileData, table: Table, roles: Roles, kept: Bools) -> FileData:
    """`data` with the names and true labels of the rows `kept`, and the use of each column."""
    uses = Counter(column.name for column in table.columns)

    def heading(column: Column) -> str:
        if not column.name:
            return f"column {column.number}"
        return column.name + (f" (column {column.number})" if uses[column.name] > 1 else "")

    identifier, label = roles.identifier, roles.label
    return replace(
        data,
        row_names=tuple(compress(identifier.texts(), kept)) if identifier else data.row_names,
        true_labels=_label_codes(label, kept) if label else None,
        columns=() if data.metric == "precomputed" else tuple(map(heading, roles.features)),
        set_aside={heading(column): why for column, why in roles.reasons.items()},
        id_column=(identifier.name or None) if identifier else None,
        dropped_rows=tuple(np.flatnonzero(~kept).tolist()),
    )


def _label_codes(label: Column, kept: Bools) -> Ints:
    """Classes numbered from 0 as they first appear, or by value in an array; -1 for noise."""
    if label.declared == "classes" and (label.kinds == STORED).all():
        values, ranks = np.unique(label.cells.to_numpy()[kept], return_inverse=True)
        has_noise = values[0] == -1 and values.tolist() != [-1, 1]  # which are just two classes
        return ranks.astype(np.int64) - int(has_noise)
    texts = list(compress(label.texts(), kept))
    codes = {text: -1 for text in set(texts) if text.strip("'").lower() in _NOISE}
    classes = (text for text in dict.fromkeys(texts) if text not in codes)
    codes |= {text: code for code, text in enumerate(list(classes))}
    return np.array([codes[text] for text in texts], dtype=np.int64)


def _one(table: Table, choice: str | int | None, flag: str) -> Column | None:
    columns = _several(table, choice, flag)
    if len(columns) > 1:
        raise FileError(f"{flag} takes one column, not {len(columns)}")
    return columns[0] if columns else None


def _several(table: Table, choice: Choice, flag: str) -> list[Column]:
    if choice is None:
        return []
    columns: list[Column] = []
    for item in map(str, [choice] if isinstance(choice, str | int) else choice):
        for part in [item] if _named(table, item) else item.split(","):
            columns += _look_up(table, part.strip(), flag)
    return list(dict.fromkeys(columns))


def _named(table: Table, name: str) -> list[Column]:
    def loosely(text: str) -> str:
        return unicodedata.normalize("NFC", text).casefold()

    named = [column for column in table.columns if column.name]
    exact = [column for column in named if column.name == name]
    return exact or [column for column in named if loosely(column.name) == loosely(name)]


def _look_up(table: Table, name: str, flag: str) -> list[Column]:
    found = _named(table, name)
    if len(found) > 1:
        numbers = " and ".join(str(column.number) for column in found[:2])
        raise FileError(f"columns {numbers} are both named {quote(name)}; give {flag} a number")
    found = found or [c for c in table.columns if re.sub(r"\[\d+\]$", "", c.name) == name != ""]
    last = table.columns[-1].number
    if not found and (span := _RANGE.fullmatch(name)) and 1 <= int(span[1]) <= last:
        low, high = int(span[1]), int(span[2] or span[1])
        found = [column for column in table.columns if low <= column.number <= high <= last]
    if not found:
        names = [quote(column.name) for column in table.columns if column.name]
        known = f", named {', '.join(names[:12])}{', ...' * (len(names) > 12)}" if names else ""
        raise FileError(f"{flag}: there is no column {quote(name)}; they are 1 to {last}{known}")
    return found
