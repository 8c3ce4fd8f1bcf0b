"""Users' text files in, whatever their encoding, and whole files out."""

import codecs
import csv
import os
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from seisrel.errors import InputError, suggestion

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class NotTextError(InputError):
    """A binary file where text was expected."""


def read_bytes(path: Path, *, max_bytes: int) -> bytes:
    """The content of a file, refused unread if it is larger than `max_bytes`."""
    try:
        if path.is_dir():
            raise InputError("this is a folder. Name a file.")
        if not path.exists():
            neighbours = sorted(p.name for p in path.parent.iterdir()) if path.parent.is_dir() else []
            raise InputError(f"no such file. {suggestion(path.name, neighbours) or 'Check the path.'}")
        if not path.is_file():
            raise InputError("this is not an ordinary file. Save its content to one.")
        if path.stat().st_size > max_bytes:
            raise InputError(f"the file is over the limit of {max_bytes / 1e6:g} MB. Check that it is the right one.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path and its permissions.") from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of mostly Latin text.
    head = data[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros):
            return encoding
    return "utf-8"


def _decode_legacy(data: bytes) -> str:
    """Text in a code page. Only the letters of names and comments depend on which one it is."""
    import charset_normalizer

    foreign = b"\n".join(line for line in data.splitlines() if not line.isascii())[:20_000]
    # A few accents among Latin letters are too little to tell code pages apart: take the Western one.
    if sum(byte > 127 for byte in foreign) < 0.3 * sum(byte > 64 for byte in foreign):
        return data.decode("cp1252", errors="replace")
    guess = charset_normalizer.from_bytes(foreign, cp_exclusion=["utf_16_be", "utf_16_le"]).best()
    return data.decode(guess.encoding if guess else "cp1252", errors="replace")


def decode(data: bytes) -> str:
    """Text with "\\n" line ends, from UTF-8, UTF-16, UTF-32 or a legacy code page."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(encoding, errors="replace")
        # UTF-8 with a stray byte is still mostly valid, which text in a code page is not.
        foreign = len(text) - len(text.encode("ascii", errors="ignore"))
        if encoding == "utf-8" and text.count("\ufffd") > foreign / 4:
            text = _decode_legacy(data)
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if text.count("\x00") > 0.02 * len(text):  # some agencies pad a header's lines with a few
        raise NotTextError("this is not a text file. Export it as plain text.")
    return (
        text.replace("\x00", "\ufffd")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
        .replace("\u00a0", " ")
    )


def read_text(path: Path, *, max_bytes: int) -> str:
    """The decoded content of a user's file."""
    return decode(read_bytes(path, max_bytes=max_bytes))


def read_table(
    text: str, known: str, column: Callable[[str], str] = str.casefold
) -> tuple[list[str], list[tuple[int, dict[str, str]]]] | None:
    """The columns and rows below the line with the heading `known`, or None if no line near the top has it.

    `column` names a column from its heading. A row is its line's number, and its cells that are not empty.
    """
    lines = text.split("\n")
    for start, line in enumerate(lines[:20]):
        for separator in ",;\t|":
            if known not in (columns := [column(cell.strip('" ')) for cell in line[:2000].split(separator)]):
                continue
            reader = csv.reader(lines[start + 1 :], delimiter=separator, skipinitialspace=True)
            try:
                rows = [(start + 1 + reader.line_num, [cell.strip() for cell in row]) for row in reader]
            except csv.Error as error:
                raise InputError(f"line {start + 1 + reader.line_num}: {error}. Check its quotes.") from None
            for number, row in rows:
                if any(row[len(columns) :]):
                    raise InputError(
                        f"line {number}: has more cells than headings. Quote any that holds a {separator!r}."
                    )
            return columns, [
                (number, {name: cell for name, cell in zip(columns, row, strict=False) if cell})
                for number, row in rows
                if any(row) and not row[0].startswith("#")
            ]
    return None


def create_text(path: Path, text: str) -> None:
    """Write a new file, and never over one that exists."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            raise InputError(f"{path}: already exists. Choose another name, or delete it first.")
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path that becomes `path` by one atomic rename, so that no reader sees half a file."""
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write or replace a whole file, as UTF-8."""
    with replacing(path) as draft:
        draft.write_bytes(text.encode())
