"""A text file as lines: gzip, encodings and line ends are settled here, for every text format."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from minsum.io import limits
from minsum.io.record import FileError
from minsum.io.source import CHUNK_BYTES, open_unpacked

Line = tuple[int, str]  # its number from 1, and its text

_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 2**18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
_ASK_ENCODING = "name the encoding with --encoding (such as cp1252, cp1251, gbk or shift_jis)"


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str
    n_lines: int  # from the count of line ends, so it may be one too many
    skip_rows: int
    notes: tuple[str, ...]

    def all_lines(self) -> Iterator[Line]:
        with io.TextIOWrapper(open_unpacked(self.path), self.encoding) as stream:
            for number, text in enumerate(stream, 1):
                if number > self.skip_rows:
                    # Files that were joined carry a mark in the middle; DOS ends one with Ctrl-Z.
                    yield number, text.lstrip("\ufeff\x1a")

    def lines(self) -> Iterator[Line]:
        """The lines that are not blank."""
        return (line for line in self.all_lines() if line[1].strip())

    def sample(self) -> list[str]:
        """The first lines that are not blank, and of a very long one its beginning."""
        sample: list[str] = []
        size = 0
        for _, text in islice(self.lines(), _SAMPLE_LINES):
            sample.append(text[:_SAMPLE_CHARACTERS].rstrip("\n"))
            size += len(text)
            if size > _SAMPLE_CHARACTERS and len(sample) > 3:
                break
        return sample


def open_text(path: Path, encoding: str | None, skip_rows: int) -> TextFile:
    """Check the file's size and encoding, in little memory."""
    n_lines = _count_lines(path)
    with open_unpacked(path) as stream:
        start = stream.read(4096)
    declared = encoding or _marked_encoding(start)
    if not declared and len(_CONTROL_BYTES.findall(start)) > 1 + len(start) // 20:
        raise FileError("it is not text, nor xlsx, Parquet, npy, npz or MATLAB; save it as CSV")
    failure = _first_undecodable_line(path, declared or "utf-8")
    if failure is None:
        return TextFile(path, declared or "utf-8", n_lines, skip_rows, ())
    if declared or not _looks_western(path):
        raise FileError(f"row {failure} is not valid {declared or 'UTF-8'}; {_ASK_ENCODING}")
    note = "the file is not UTF-8 and was read as cp1252; if names look wrong, give --encoding"
    return TextFile(path, "cp1252", n_lines, skip_rows, (note,))


def _chunks(path: Path) -> Iterator[bytes]:
    with open_unpacked(path) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            yield chunk


def _count_lines(path: Path) -> int:
    size = feeds = returns = line_length = 0
    with open_unpacked(path) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            size += len(chunk)
            feeds += chunk.count(b"\n")
            returns += chunk.count(b"\r") if b"\r" in chunk else 0
            last_end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
            line_length = line_length + len(chunk) if last_end < 0 else len(chunk) - last_end - 1
            limits.check_text(size, max(feeds, returns), line_length)
            limits.check_packing(size, packed=os.lseek(stream.fileno(), 0, os.SEEK_CUR))
    return max(feeds, returns) + 1


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero that is half of every digit.
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 4 > 10 * start[1 - offset :: 2].count(0):
            return encoding
    return None


def _first_undecodable_line(path: Path, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in _chunks(path):
            decoder.decode(chunk)
            line += chunk.count(b"\n") or chunk.count(b"\r")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        before = error.object[: error.start]
        return line + (before.count(b"\n") or before.count(b"\r"))
    except UnicodeError:  # UTF-16 was named, and the file has no byte-order mark
        return line
    return None


def _looks_western(path: Path) -> bool:
    """Western text has accents here and there. Other scripts have runs of them."""
    high = in_runs = 0
    for chunk in _chunks(path):
        if not chunk.decode("utf-8", "ignore").isascii():
            return False  # UTF-8 with a stray byte, which as cp1252 would garble the rest
        runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", chunk)]
        high += sum(runs)
        in_runs += sum(run for run in runs if run > 2)
    return in_runs <= high / 4 and _first_undecodable_line(path, "cp1252") is None
