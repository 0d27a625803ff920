"""Levels to and from the flat form in which plans pass between the kernel's searches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from planflex.engine.part import Part
from planflex.engine.workspace import Workspace

Stroke: TypeAlias = tuple[int, int, Sequence[int], int]
"""One part: its operator or -1, its number of children, its loose facts and its picks."""


def sketch_of(parts: Iterable[Part]) -> Iterator[Stroke]:
    """Each part after its children."""
    for part in parts:
        yield from sketch_of(part.children)
        operator = -1 if part.operator is None else part.operator
        yield operator, len(part.children), part.loose, part.picks


def renumbered(
    sketch: Iterable[Stroke],
    operators: Sequence[int] | Mapping[int, int],
    facts: Sequence[int] | Mapping[int, int],
) -> list[Stroke]:
    return [
        (
            -1 if operator < 0 else operators[operator],
            children,
            (*(facts[f] for f in loose),),
            picks,
        )
        for operator, children, loose, picks in sketch
    ]


def parts_of(sketch: Iterable[Stroke], workspace: Workspace) -> list[Part]:
    made: list[Part] = []
    for operator, children, loose, picks in sketch:
        if operator < 0:
            part = workspace.block(made[-children:], loose)
            assert part, "the kernel sketches only valid plans"
            del made[-children:]
        else:
            part = workspace.step(operator)
        made.append(workspace.with_picks(part, picks))
    return made
