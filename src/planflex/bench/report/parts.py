"""What a report is made of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias


class Number(NamedTuple):
    """`marks` are the stars of a significance test."""

    value: float
    spec: str = ".3f"
    marks: str = ""

    def __str__(self) -> str:
        return f"{self.value:{self.spec}}{self.marks}"


Cell: TypeAlias = str | int | Number | None
Row: TypeAlias = Sequence[Cell]


class Table(NamedTuple):
    name: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Row]
    totals: Sequence[Row] = ()


class Plot(NamedTuple):
    name: str
    caption: str
    svg: str


Part: TypeAlias = Table | Plot


def plain(text: str) -> str:
    """`text` on one line, with what cannot be printed spelt out."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
