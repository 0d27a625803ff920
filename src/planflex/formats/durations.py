"""A file of durations: lines of `name=time` or `name: time`, two columns, or a JSON object."""

import json
import os
import re
from collections.abc import Iterator

from planflex.analysis.durations import Duration, Durations, checked, listed
from planflex.formats.text import FilePath, Source, read_source, refuse_text
from planflex.model.errors import InputError, Place
from planflex.model.names import shown

_COMMENT = re.compile(r"^\s*(?:[#;]|//).*|\s(?:#|//).*|(?<=\d)\s*[#;](?!\s*\d[\d.,]*\s*$).*")
_SEPARATORS = ("=", ":", "\t", ";", ",", " ")
"""The first of these that a line has divides it, so a name or a time may hold the later ones."""
_COLUMN_SEPARATORS = ("\t", ";", ",")
_HEADINGS = re.compile(r"duration|time|sec|min|hour|length", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"\d+,(?:\d{1,2}|\d{4,})")
"""Before three digits, a comma may as well mark thousands."""
_QUOTES = "\"' \t"


def given_durations(durations: Durations | FilePath | None) -> list[Duration]:
    """What a caller passed: a mapping, or the path of a file."""
    if isinstance(durations, str | os.PathLike):
        refuse_text(durations, 'give durations as a mapping, such as {"move": 2.5}')
        return read_durations(durations)
    return listed(durations)


def read_durations(path: FilePath) -> list[Duration]:
    source = read_source(path)
    is_json = source.text.lstrip().startswith("{")
    return list(_members(source) if is_json else _rows(source))


def _members(source: Source) -> Iterator[Duration]:
    try:
        members = json.loads(source.text, object_pairs_hook=list)
    except json.JSONDecodeError as error:
        cause = f"this is not JSON at column {error.colno}: {error.msg.removesuffix(' at')}"
        raise InputError(cause, Place(source.name, error.lineno)) from None
    except (RecursionError, ValueError):
        raise InputError("expected an object of names and times", Place(source.name)) from None
    offset = 0
    for name, time in members:
        offset = max(offset, source.text.find(json.dumps(name, ensure_ascii=False), offset + 1))
        place = Place(source.name, source.text.count("\n", 0, offset) + 1)
        is_number = type(time) in (int, float)
        text = time if isinstance(time, str) else json.dumps(time)
        yield checked(name, time if is_number else _number(text), place)


def _rows(source: Source) -> Iterator[Duration]:
    lines = ((n, _COMMENT.sub("", line).strip().rstrip(",;")) for n, line in source.lines())
    filled = ((number, line) for number, line in lines if line not in ("", "---"))
    for row, (number, line) in enumerate(filled):
        place = Place(source.name, number)
        separator = next((mark for mark in _SEPARATORS if mark in line), "=")
        name, _, time = (cell.strip(_QUOTES) for cell in line.rpartition(separator))
        if not name:
            raise InputError(f"expected NAME=TIME, such as move=2.5, not {shown(line)}", place)
        is_header = row == 0 and separator in _COLUMN_SEPARATORS and _is_heading(time)
        if not is_header:
            yield checked(name, _number(time), place)


def _is_heading(cell: str) -> bool:
    return bool(_HEADINGS.search(cell)) and not any(map(str.isdigit, cell))


def _number(text: str) -> float | str:
    """Text that is no number stays as it is, for the error to show."""
    try:
        return float(text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text)
    except ValueError:
        return text
