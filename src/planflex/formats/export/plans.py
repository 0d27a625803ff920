"""Plans as planners write them: a sequence, or steps with times."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.durations import Durations, step_times
from planflex.analysis.flatten import flatten
from planflex.analysis.orders import Walker
from planflex.analysis.record import Record
from planflex.analysis.schedule import by_urgency, earliest_starts
from planflex.analysis.whole import whole_steps
from planflex.formats.export.text import ExportedText, exported
from planflex.model.block import Block, pairs_among
from planflex.model.errors import InputError
from planflex.model.names import printable
from planflex.model.numbers import Number
from planflex.model.operator import Step
from planflex.support.spelling import option

_THOUSANDTHS = 1000

GAP = 10
"""Thousandths between a step and one that waits for it. PDDL 2.1 forbids two happenings that
interfere at one instant, and VAL by default takes times closer than 0.01 for one instant."""


def to_plan(record: Record, seed: int | None = None) -> ExportedText:
    """The listed linearisation, or with a seed a random one."""
    plan = whole_steps(record).plan
    count = len(plan.steps)
    listed = range(count) if record.events is None else plan.root.steps
    order = listed if seed is None else _shuffled(plan.root, Random(seed))
    lines = [printable(str(plan.steps[step])) + "\n" for step in order]
    kind = "unit" if all(step.operator.cost == 1 for step in plan.steps) else "general"
    cost = plan.cost if plan.cost.denominator == 1 else float(plan.cost)
    lines.append(f"; cost = {cost} ({kind} cost)\n")
    return exported(record, "".join(lines), pairs_among(count))


def _shuffled(root: Block, chance: Random) -> Iterator[int]:
    waiting: list[int | Block] = [root]
    while waiting:
        if isinstance(child := waiting.pop(), Block):
            everyone = (1 << len(child.children)) - 1
            order = Walker(child).walk(everyone, lambda ready: chance.randrange(len(ready)))
            waiting += reversed([child.children[position] for position in order])
        else:
            yield child


def to_timed(
    record: Record, durations: Durations | None = None, separation: Number | None = None
) -> ExportedText:
    """The schedule. Its flex counts the pairs of steps that overlap in it."""
    if record.events is not None:
        from planflex.formats.export.timed import to_schedule

        if durations:
            cause = "is for plain steps: a temporal plan's are the domain's"
            raise InputError(f"{option('durations')} {cause}")
        return to_schedule(record, separation)
    if separation is not None:
        cause = "is for temporal plans: plain steps lie 0.01 apart"
        raise InputError(f"{option('separation')} {cause}")
    plan = record.plan
    # Times are whole thousandths, so that no rounding can close a gap.
    lengths = [max(1, round(time * _THOUSANDTHS)) for time in step_times(record, durations)]
    earliest = _earliest(record, durations, [length + GAP for length in lengths])
    starts = _staggered(plan.steps, earliest)
    lines = [
        f"{_time(start)}: {printable(str(plan.steps[n]))} [{_time(lengths[n])}]\n"
        for n, start in starts.items()
    ]
    ends = sorted(start + lengths[n] for n, start in starts.items())
    ordered_pairs = sum(bisect_right(ends, start) for start in starts.values())
    return exported(record, "".join(lines), ordered_pairs)


def _earliest(record: Record, durations: Durations | None, lengths: Sequence[int]) -> list[int]:
    if not record.scheduled:
        spans = by_urgency(record.plan.root, Conflicts(record), lengths)
        return [int(span.start) for span in spans]
    # The turns are settled first, or the gaps could let a step jump its turn.
    flat = flatten(record, durations)
    starts = earliest_starts(flat, [lengths[step] for step in flat.steps])
    return [int(start) for _, start in sorted(zip(flat.steps, starts, strict=True))]


def _staggered(steps: Sequence[Step], earliest: Sequence[int]) -> dict[int, int]:
    """Each step's start, in order of time, with an instant of its own for each abridged step.

    VAL counts every atom in the text of a condition as read, so such a step may interfere with
    any other. A delay passes on to all later steps, so that no gap shrinks.
    """
    order = sorted(range(len(steps)), key=earliest.__getitem__)
    starts = {step: earliest[step] for step in order}
    for previous, step in pairwise(order):
        gap = earliest[step] - earliest[previous]
        if steps[previous].operator.abridged or steps[step].operator.abridged:
            gap = max(gap, GAP)
        starts[step] = starts[previous] + gap
    return starts


def _time(thousandths: int) -> str:
    return f"{thousandths // _THOUSANDTHS}.{thousandths % _THOUSANDTHS:03}"
