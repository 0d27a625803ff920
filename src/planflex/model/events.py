"""Plans in time, where it is events that are ordered.

A plain step is one event, its start. A durative step is two, and a timed literal one more.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from planflex.model.block import Block, reduced_order
from planflex.model.frozen import frozen, replace
from planflex.model.logic import TRUE
from planflex.model.numbers import Number
from planflex.model.operator import Effect, Operator
from planflex.model.task import TimedLiteral


class Event(NamedTuple):
    """`number` is that of a step, or of a timed literal."""

    kind: Literal["start", "end", "literal"]
    number: int


@frozen()
class TimedPlan:
    """A planner's schedule, once it is known to be valid.

    `events` has those of all steps and all the task's timed literals, in an order in which they
    can happen one at a time, with each invariant true all the way from its start to its end.
    """

    operators: tuple[Operator, ...]
    starts: tuple[Number, ...]
    events: tuple[Event, ...]
    was_mended: bool = False
    """Whether starts were delayed a little, because the planner's rounding had closed gaps."""

    def end_of(self, step: int) -> Number:
        span = self.operators[step].span
        return self.starts[step] + (span.duration if span else 0)


@frozen()
class EventPlan:
    """The flexible plan of a temporal task. `root` holds the places of `events`, in their order.

    It allows each schedule in which
    - of two ordered siblings, all of the first comes before all of the second;
    - of two unordered siblings that conflict, one comes wholly before the other;
    - the timed literals happen on time.

    A step's start precedes its end in the same block, and timed literals stand in the root. A step
    alone in a block thus takes turns as a whole. Both events of a step read what its invariant
    does. An event is ordered with each sibling block that it conflicts with, and no such block
    lies between a start and its end.
    """

    events: tuple[Event, ...]
    root: Block
    literals: tuple[TimedLiteral, ...] = ()

    @cached_property
    def places(self) -> dict[Event, int]:
        return {event: place for place, event in enumerate(self.events)}

    def last_of(self, step: int) -> int:
        """The place of a step's end, or of a plain step."""
        return self.places.get(Event("end", step), self.places[Event("start", step)])

    def of_steps(self) -> Block:
        """The same blocks over steps, of which one precedes another if it must end first.

        Steps must be numbered in the order of their starts.
        """
        return self._of_steps(self.root)

    def _of_steps(self, block: Block) -> Block:
        children: list[int | Block] = []
        firsts: list[int] = []
        lasts: list[int] = []
        position_of = {c: p for p, c in enumerate(block.children) if not isinstance(c, Block)}
        for position, child in enumerate(block.children):
            if isinstance(child, Block):
                inner = self._of_steps(child)
                children.append(inner.children[0] if len(inner.children) == 1 else inner)
                lasts.append(position)
            elif self.events[child].kind == "start":
                children.append(self.events[child].number)
                lasts.append(position_of[self.last_of(self.events[child].number)])
            else:
                continue
            firsts.append(position)
        return Block(tuple(children), reduced_order(_ended_before(block, firsts, lasts)))


def _ended_before(block: Block, firsts: Sequence[int], lasts: Sequence[int]) -> list[int]:
    """For each of `firsts`, a mask of those whose entry in `lasts` precedes it."""
    ending = {last: 1 << number for number, last in enumerate(lasts)}
    ended = [0] * len(block.children)
    for first, second in sorted(block.order):
        ended[second] |= ended[first] | ending.get(first, 0)
    return [ended[first] for first in firsts]


def operator_of(
    event: Event, steps: Sequence[Operator], literals: Sequence[TimedLiteral]
) -> Operator:
    """What must hold just before an event and what it does, without any invariant."""
    if event.kind == "literal":
        effects = tuple(Effect(TRUE, fact) for fact in literals[event.number].facts)
        return Operator("timed-literal", (), TRUE, effects, 0)
    step = steps[event.number]
    if step.span is None:
        return step
    return step.span.end if event.kind == "end" else replace(step, span=None)
