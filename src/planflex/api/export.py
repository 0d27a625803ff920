"""The formats that a result can be written in for other tools."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from planflex.analysis.record import Record
from planflex.model.errors import InputError
from planflex.model.frozen import frozen
from planflex.model.numbers import Number
from planflex.support.arguments import require
from planflex.support.spelling import option
from planflex.support.table import Row, table

if TYPE_CHECKING:
    from planflex.analysis.durations import Durations
    from planflex.formats.export.text import ExportedText


@frozen()
class ExportRow(Row):
    """The target takes a `Record` and the keywords in `takes`, and returns an `ExportedText`."""

    takes: tuple[str, ...] = ()


EXPORTS = table(
    ExportRow(
        "plan",
        "a linearisation, as planners write it",
        "planflex.formats.export.plans:to_plan",
        takes=("seed",),
    ),
    ExportRow(
        "timed",
        "a schedule that VAL accepts",
        "planflex.formats.export.plans:to_timed",
        takes=("durations", "separation"),
    ),
    ExportRow(
        "bt", "a behaviour tree for BehaviorTree.CPP 4", "planflex.formats.export.trees:to_bt"
    ),
    ExportRow(
        "bt-locks",
        "the same with locks, which allows all that the dispatcher does",
        "planflex.formats.export.locked_xml:to_bt_locks",
    ),
    ExportRow("dot", "a graph of steps, for Graphviz", "planflex.view.flat_dot:to_flat_dot"),
    ExportRow(
        "mermaid", "a graph of steps, for Mermaid", "planflex.formats.export.graphs:to_mermaid"
    ),
    ExportRow(
        "graphml", "a graph of steps, as GraphML", "planflex.formats.export.graphs:to_graphml"
    ),
)

_LEAST_SEPARATION, _MOST_SEPARATION = 1e-9, 1e9


def _exact(separation: float | Number | None) -> Number | None:
    if separation is None:
        return None
    require(separation, float | int | Fraction, "the separation should be a number")
    if not _LEAST_SEPARATION <= separation <= _MOST_SEPARATION:
        limits = f"from {_LEAST_SEPARATION:g} to {_MOST_SEPARATION:g}"
        raise InputError(f"{option('separation')} is a time {limits}, not {separation}")
    return Fraction(str(separation)) if isinstance(separation, float) else separation


def exports_taking(keyword: str) -> str:
    return " or ".join(option("to", row.name) for row in EXPORTS.values() if keyword in row.takes)


def export(
    record: Record,
    to: str,
    seed: int | None,
    durations: Durations | None,
    separation: float | Number | None = None,
) -> ExportedText:
    if not isinstance(to, str) or to not in EXPORTS:
        raise InputError(f"{option('to')} is one of {', '.join(EXPORTS)}, not {to!r}")
    require(seed, int | None, "the seed should be a whole number")
    row = EXPORTS[to]
    given = {"seed": seed, "durations": durations, "separation": _exact(separation)}
    for keyword, value in given.items():
        if value is not None and keyword not in row.takes:
            clash = f"{option(keyword)} cannot be used with {option('to', to)}"
            raise InputError(f"{clash}, only with {exports_taking(keyword)}")
    text: ExportedText = row.load()(record, **{keyword: given[keyword] for keyword in row.takes})
    return text
