"""Plans as planners write them: a sequence, or steps with times."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from random import Random

from planflex.execution.conflicts import Conflicts
from planflex.execution.orders import Walker
from planflex.execution.schedule import Durations, step_times, timetable
from planflex.formats.export.text import ExportedText, exported
from planflex.model.block import Block
from planflex.model.names import printable
from planflex.model.record import Record

GAP = 10
"""Thousandths between a step and one that waits for it. PDDL 2.1 forbids two happenings that
interfere at one instant, and VAL by default takes times closer than 0.01 for one instant."""


def to_plan(record: Record, seed: int | None = None) -> ExportedText:
    """The listed linearisation, or with a seed a random one."""
    plan = record.outcome.plan
    count = len(plan.steps)
    order = range(count) if seed is None else _shuffled(plan.root, Random(seed))
    lines = [printable(str(plan.steps[step])) + "\n" for step in order]
    kind = "unit" if all(step.operator.cost == 1 for step in plan.steps) else "general"
    cost = plan.cost if plan.cost.denominator == 1 else float(plan.cost)
    lines.append(f"; cost = {cost} ({kind} cost)\n")
    return exported(record, "".join(lines), count * (count - 1) // 2)


def _shuffled(root: Block, chance: Random) -> Iterator[int]:
    waiting: list[int | Block] = [root]
    while waiting:
        if isinstance(child := waiting.pop(), Block):
            everyone = (1 << len(child.children)) - 1
            order = Walker(child).walk(everyone, lambda ready: chance.randrange(len(ready)))
            waiting += reversed([child.children[position] for position in order])
        else:
            yield child


def to_timed(record: Record, durations: Durations | None = None) -> ExportedText:
    """The schedule. Its flex counts the pairs of steps that overlap in it."""
    plan = record.outcome.plan
    # Times are whole thousandths, so that no rounding can close a gap.
    lengths = [max(1, round(time * 1000)) for time in step_times(record, durations)]
    spans = timetable(plan.root, Conflicts(record), [length + GAP for length in lengths])
    lines = [
        f"{_time(int(spans[n].start))}: {printable(str(plan.steps[n]))} [{_time(lengths[n])}]\n"
        for n in sorted(range(len(spans)), key=lambda step: spans[step].start)
    ]
    ends = sorted(span.end for span in spans)
    return exported(record, "".join(lines), sum(bisect_right(ends, span.start) for span in spans))


def _time(thousandths: int) -> str:
    return f"{thousandths // 1000}.{thousandths % 1000:03}"
