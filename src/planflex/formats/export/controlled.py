"""A plan as the dispatcher runs it, if that takes no clock: by holding back starts alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import TYPE_CHECKING

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.record import Record
from planflex.analysis.whole import refuse_literals, remedy
from planflex.model.block import Block
from planflex.model.errors import InputError
from planflex.model.events import Event, EventPlan
from planflex.support.grouping import grouped

if TYPE_CHECKING:
    from planflex.analysis.time.network import Network


@dataclass(frozen=True)
class Controlled:
    """The leaves of `root` are steps, or the places of `events`. `ordered_pairs` counts steps."""

    root: Block
    conflicts: Conflicts
    ordered_pairs: int
    events: EventPlan | None = None
    holds: Mapping[int, Sequence[tuple[int, int]]] = field(default_factory=dict)
    """By the identity of a block."""

    def event(self, leaf: int) -> Event:
        return self.events.events[leaf] if self.events else Event("start", leaf)

    def is_durative(self, step: int) -> bool:
        return self.events is not None and Event("end", step) in self.events.places

    def holds_in(self, block: Block) -> Sequence[tuple[int, int]]:
        """The further orderings that delay starts, so that no end can come too soon."""
        return self.holds.get(id(block), ())


def controlled(record: Record) -> Controlled:
    """Raises InputError for a plan with timed literals or deadlines."""
    if record.events is None:
        return Controlled(record.plan.root, Conflicts(record), record.plan.root.ordered_pairs)
    from planflex.analysis.time.network import Network

    refuse_literals(record)
    network = Network(record)
    if network.deadlines:
        raise InputError(f"the plan has a deadline: {network.deadlines[0].reason}, {remedy()}")
    holds = grouped(_holds(network))
    plan = network.plan
    return Controlled(plan.root, network.conflicts, _ordered_pairs(network), plan, holds)


def _holds(network: Network) -> Iterator[tuple[int, tuple[int, int]]]:
    """Each hold as the identity of its block, and two positions in it."""
    awaited = grouped((start, point) for point, start in network.control.holds)
    for block, ends in network.precedence.levels:
        position_of = {end.exit: position for position, end in enumerate(ends)}
        for position, child in enumerate(block.children):
            if not isinstance(child, Block):
                yield from ((id(block), (position_of[p], position)) for p in awaited[child])


def _ordered_pairs(network: Network) -> int:
    """How many pairs of steps there are of which one ends before the other may start."""
    before = network.control.before
    ending = {step.exit: 1 << number for number, step in enumerate(network.steps)}
    ended = [0] * len(before)
    for point in TopologicalSorter(dict(enumerate(before))).static_order():
        for earlier in before[point]:
            ended[point] |= ended[earlier] | ending.get(earlier, 0)
    return sum(ended[step.entry].bit_count() for step in network.steps)
