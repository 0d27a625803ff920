"""Parts to and from sketches.

Each annealer makes its own parts, on its own thread. A sketch is the flat form, free of any
workspace, in which a plan passes to an annealer and back.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from planflex.engine.level import Level
from planflex.engine.part import NONE, Part
from planflex.engine.workspace import Workspace

Sketch: TypeAlias = Sequence[tuple[int, int, Sequence[int], int]]
"""Each part after its children: its operator or NONE, how many children, loose facts and picks."""


def sketch_of(parts: Iterable[Part]) -> Iterator[tuple[int, int, Sequence[int], int]]:
    for part in parts:
        yield from sketch_of(part.children)
        operator = NONE if part.operator is None else part.operator
        yield operator, len(part.children), part.loose, part.picks


def parts_of(sketch: Sketch, workspace: Workspace) -> list[Part]:
    made: list[Part] = []
    for operator, children, loose, picks in sketch:
        if operator == NONE:
            part = workspace.block(made[-children:], loose)
            assert part, "the kernel sketches only valid plans"
            del made[-children:]
        else:
            part = workspace.step(operator)
        made.append(workspace.with_picks(part, picks))
    return made


def in_place_of(level: Level, sketch: Sketch) -> Level:
    """The sketched plan, between the entry and the goal of `level`."""
    made = level.with_parts(parts_of(sketch, level.workspace))
    assert made, "the kernel keeps only valid plans"
    return made


class Renumbering(NamedTuple):
    """For the operators and facts of one problem, their numbers in another."""

    operators: Sequence[int] | Mapping[int, int]
    facts: Sequence[int] | Mapping[int, int]

    def __call__(self, sketch: Iterable[tuple[int, int, Sequence[int], int]]) -> Sketch:
        return [
            (
                NONE if operator == NONE else self.operators[operator],
                children,
                tuple(self.facts[fact] for fact in loose),
                picks,
            )
            for operator, children, loose, picks in sketch
        ]
