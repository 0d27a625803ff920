"""Read a sequential plan."""

from __future__ import annotations

from planflex.formats.text import FilePath, Source, read_source, source_of
from planflex.model.errors import InputError, Place
from planflex.model.sequence import Call, Plan


def read_plan(path: FilePath) -> Plan:
    """Read a plan as a planner printed it. The path `-` is standard input."""
    return plan_of(read_source(path))


def parse_plan(text: str, name: str = "plan") -> Plan:
    """As `read_plan`, for text in memory."""
    return plan_of(source_of(name, text))


def plan_of(source: Source) -> Plan:
    calls = []
    for number, line in enumerate(source.text.split("\n"), 1):
        if line := line.partition(";")[0].strip():
            place = Place(source.name, number)
            if line[0] != "(" or line[-1] != ")" or not (words := line[1:-1].split()):
                raise InputError("cannot read this step", place)
            calls.append(Call(words[0], tuple(words[1:]), place))
    return Plan(tuple(calls), Place(source.name), source.warnings)
