"""The one place that opens a file and decodes it."""

import codecs
import os
import re
import sys
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO, NamedTuple, TypeAlias

from planflex.formats.result import is_result
from planflex.model import limits
from planflex.model.errors import InputError, Place

FilePath: TypeAlias = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"\x1f\x8b", b"PK\x03\x04", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")
_DOCUMENTS = (b"%PDF-", b"{\\rtf")
_SOME_LINES = r"(?s:.{1,65536}).*\n?"
_SIGNS_OF_TEXT = r"\n.|^\s*(?:[\d.]+:\s*)?[({].*[)\]}]\s*$"
"""A second line, or one line in brackets, which a step's time may precede."""
_OPENING = 4096
_UTF16_SAMPLE = 400
_MIB = 2**20
_CHUNK = 16 * _MIB


class Source(NamedTuple):
    """A file's text with `\\n` for line ends, and the name that messages call it by."""

    name: str
    text: str
    warnings: tuple[str, ...] = ()

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines with their numbers, split off a few at a time."""
        pieces = (piece[0].removesuffix("\n") for piece in re.finditer(_SOME_LINES, self.text))
        return enumerate(chain.from_iterable(piece.split("\n") for piece in pieces), 1)


def read_source(path: FilePath) -> Source:
    """Read a text file however it was saved. The path `-` is standard input."""
    return decode(_name_of(path), read_bytes(path))


def refuse_text(path: object, advice: str) -> None:
    """Refuse a file's content in place of its path, without echoing it."""
    if isinstance(path, str) and re.search(_SIGNS_OF_TEXT, path) and not os.path.exists(path):  # noqa: PTH110
        raise InputError(f"this is text, not the path of a file: {advice}")


def read_bytes(path: FilePath) -> bytes:
    name = _name_of(path)
    try:
        if os.fspath(path) == "-":
            return _read_standard_input()
        with open(name, "rb") as file:  # noqa: PTH123 (pathlib is slow to import)
            return _read_stream(file)
    except FileNotFoundError:
        raise InputError("no such file", Place(name)) from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file", Place(name)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot be read: {reason.lower()}", Place(name)) from None


def _name_of(path: FilePath) -> str:
    return "<stdin>" if os.fspath(path) == "-" else os.fspath(path)


def decode(name: str, data: bytes) -> Source:
    check_size(name, len(data), _size_limit(data))
    if data.startswith(_ARCHIVES):
        raise InputError("this file is compressed: unpack it first", Place(name))
    if data.startswith(_DOCUMENTS):
        raise InputError("this is a formatted document: save it as plain text", Place(name))
    encoding = _encoding(data)
    try:
        return source_of(name, data.decode(encoding))
    except UnicodeDecodeError:
        if encoding == "utf-8":
            return _from_code_page(name, data)
        raise InputError(f"this is a binary file, or damaged {encoding}", Place(name)) from None


def source_of(name: str, text: str) -> Source:
    """Tidy text: one kind of line end, and nothing invisible."""
    check_size(name, len(text), _size_limit(text))
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError("this is a binary file, not text", Place(name))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x1b" in text:
        text = re.sub(r"\x1b\[[0-9;]{0,20}[A-Za-z]", "", text)  # a terminal's colours
    if not text.isascii():
        from unicodedata import normalize

        text = re.sub("[\x85\u2028\u2029]", "\n", text)
        text = normalize("NFC", re.sub("[\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]", "", text))
    return Source(name, text)


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise OSError("it is closed")
    if not hasattr(sys.stdin, "buffer"):  # replaced by a stream of text, as in a notebook
        return sys.stdin.read().encode()
    return _read_stream(sys.stdin.buffer)


def _read_stream(stream: BinaryIO) -> bytes:
    """All of it, or enough to show that it is too large: a stream may have no end."""
    chunks = [stream.read(_CHUNK)]
    limit = _size_limit(chunks[0])
    while len(chunks[-1]) == _CHUNK and len(chunks) * _CHUNK <= limit:
        chunks.append(stream.read(_CHUNK))
    return b"".join(chunks)


def _size_limit(content: bytes | str) -> int:
    opening = content[:_OPENING]
    if isinstance(opening, bytes):
        opening = opening.decode(_encoding(opening), "ignore")
    opening = opening.removeprefix("\ufeff")
    if is_result(opening):
        return limits.RESULT_BYTES
    return limits.SAS_BYTES if opening.startswith("begin_version") else limits.FILE_BYTES


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"the file is larger than the limit of {limit // _MIB} MiB", Place(name))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII letter.
    even, odd = data[0:_UTF16_SAMPLE:2], data[1:_UTF16_SAMPLE:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return "utf-8"


def _from_code_page(name: str, data: bytes) -> Source:
    """Decode as Windows-1252 the lines that are not UTF-8, and say so if a name depends on it."""
    if re.search(rb"[\x00-\x08]", data[:_OPENING].rstrip(b"\x00")):
        raise InputError("this is a binary file, not text", Place(name))
    letters = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))
    lines: list[str] = []
    warnings: tuple[str, ...] = ()
    for number, line in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), 1):
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            lines.append(line.decode("latin-1").translate(letters))
            if not warnings and not line.partition(b";")[0].replace(b"\xa0", b"").isascii():
                warnings = (f"{Place(name, number)}: this is not UTF-8; read as Windows-1252",)
    return source_of(name, "\n".join(lines))._replace(warnings=warnings)
