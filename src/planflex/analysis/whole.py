"""A temporal plan for tools that can only start a step when others have ended."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from planflex.analysis.record import Record
from planflex.model.block import Block, reduced_order
from planflex.model.errors import InputError
from planflex.model.events import Event, EventPlan
from planflex.support.grouping import grouped
from planflex.support.spelling import option

_MOST_STEPS_NAMED = 3


def remedy() -> str:
    return f"and this format cannot say so: use {option('to', 'timed')}, or the dispatcher"


def whole_steps(record: Record) -> Record:
    """A plain record, in which two steps are ordered wholly if any of their events are.

    Two unordered steps conflict if any of their events do. Raises InputError if there is none.
    """
    if record.events is None:
        return record
    refuse_literals(record)
    root = _of_whole_steps(record, record.events, record.events.root)
    return replace(record, plan=replace(record.plan, root=root), events=None, starts=())


def refuse_literals(record: Record) -> None:
    if record.events and record.events.literals:
        from planflex.analysis.time.words import event_name

        literal = event_name(record, Event("literal", 0))
        raise InputError(f"the plan depends on {literal}, {remedy()}")


def _of_whole_steps(record: Record, plan: EventPlan, block: Block) -> Block:
    """A child goes by the position of its first event."""
    children: dict[int, int | Block] = {}
    starts: dict[int, int] = {}
    names = []
    for position, child in enumerate(block.children):
        if isinstance(child, Block):
            children[position] = _of_whole_steps(record, plan, child)
            names.append(position)
        else:
            step = plan.events[child].number
            names.append(starts.setdefault(step, position))
            children[starts[step]] = step
    pairs = ((names[second], names[first]) for first, second in block.order)
    earlier = grouped((second, first) for second, first in pairs if first != second)
    try:
        listed = list(_lowest_first({name: earlier[name] for name in children}))
    except CycleError as cycle:
        raise InputError(_must_overlap(record, plan, block, cycle.args[1])) from None
    bit = {name: 1 << position for position, name in enumerate(listed)}
    before = [sum(bit[first] for first in set(earlier[name])) for name in listed]
    return Block(tuple(children[name] for name in listed), reduced_order(before))


def _lowest_first(earlier: dict[int, list[int]]) -> Iterator[int]:
    sorter = TopologicalSorter(earlier)
    sorter.prepare()
    ready: list[int] = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heappush(ready, name)
        yield (name := heappop(ready))
        sorter.done(name)


def _must_overlap(record: Record, plan: EventPlan, block: Block, cycle: list[int]) -> str:
    children = (block.children[position] for position in sorted(set(cycle)))
    places = (child.steps[0] if isinstance(child, Block) else child for child in children)
    events = [plan.events[place] for place in places]
    names = [f"step {e.number + 1} {record.plan.steps[e.number]}" for e in events]
    if len(names) == 2:
        return f"{' and '.join(names)} must overlap, {remedy()}"
    if len(names) > _MOST_STEPS_NAMED:
        names[_MOST_STEPS_NAMED:] = [f"{len(names) - _MOST_STEPS_NAMED:,} more"]
    return f"some of {', '.join(names[:-1])} and {names[-1]} must overlap, {remedy()}"
