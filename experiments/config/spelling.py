"""Find the name that a user probably meant."""

from collections.abc import Iterable
from difflib import SequenceMatcher


def nearest(name: str, known: Iterable[str], likeness: float = 0.0) -> str | None:
    """The most similar of `known`. The last part of a dotted name is compared alone too."""

    def similarity(other: str) -> tuple[float, float]:
        whole, end = (
            SequenceMatcher(None, name.lower(), text.lower()).ratio()
            for text in (other, other.rpartition(".")[2])
        )
        return max(whole, end), whole

    best = max(sorted(known), key=similarity, default=None)
    return best if best is not None and similarity(best)[0] >= likeness else None


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """A message that names `name` and the nearest real one."""
    best = nearest(str(name), known)
    return f"unknown {what} {name!r}" + (f"; the nearest is {best!r}" if best else "")
