"""When each step runs, if none waits longer than it must.

Nothing outside a block can hold it up once it has begun, so among its siblings it is one long job.
"""

import math
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.durations import Durations, step_times
from planflex.analysis.masks import Tally, all_below, bits_by_rank
from planflex.analysis.record import Record
from planflex.model.block import Block, bits


class Span(NamedTuple):
    start: float
    end: float


def schedule(record: Record, durations: Durations | None = None) -> list[Span]:
    """Each step's start and end."""
    return timetable(record.plan.root, Conflicts(record), step_times(record, durations))


def timetable(root: Block, conflicts: Conflicts, times: Sequence[float]) -> list[Span]:
    """Each step's start and end, with rivals in their planned turns if the plan has any."""
    if conflicts.record.events is not None:
        from planflex.analysis.time.network import Network

        return [Span(float(start), float(end)) for start, end in Network(conflicts.record).spans]
    if conflicts.record.scheduled:
        spans = dispatched(conflicts.record, times)
        return [spans[step] for step in range(len(times))]
    return by_urgency(root, conflicts, times)


def dispatched(record: Record, times: Sequence[float]) -> dict[int, Span]:
    """A run that always starts the first ready step, in the order in which its steps start."""
    from planflex.analysis.state import RunState

    run = RunState(record)
    spans: dict[int, Span] = {}
    running: list[tuple[float, int]] = []
    now: float = 0
    while len(spans) < len(times):
        if ready := run.ready:
            step = next(bits(ready))
            run.start(step)
            spans[step] = Span(now, now + times[step])
            heappush(running, (spans[step].end, step))
            continue
        now, _ = running[0]
        while running and running[0][0] == now:
            run.finish(heappop(running)[1])
    return spans


def by_urgency(root: Block, conflicts: Conflicts, times: Sequence[float]) -> list[Span]:
    """Of siblings that conflict, the one with the most work behind it goes first."""
    blocks = list(root.blocks())
    offsets: dict[int, list[float]] = {}
    totals: dict[int, float] = {}
    for block in reversed(blocks):
        lengths = [totals[id(c)] if isinstance(c, Block) else times[c] for c in block.children]
        if any(conflicts.between(block)):
            starts = _in_turns(block, lengths, conflicts)
        else:
            starts = earliest_starts(block, lengths)
        offsets[id(block)] = starts
        totals[id(block)] = max(map(sum, zip(starts, lengths, strict=True)), default=0)

    spans = [Span(0, 0)] * len(times)
    begins: dict[int, float] = {id(root): 0}
    for block in blocks:
        for child, offset in zip(block.children, offsets[id(block)], strict=True):
            start = begins[id(block)] + offset
            if isinstance(child, Block):
                begins[id(child)] = start
            else:
                spans[child] = Span(start, start + times[child])
    return spans


def earliest_starts(block: Block, lengths: Sequence[float]) -> list[float]:
    """When each child could start if only the order held it back."""
    starts: list[float] = [0] * len(lengths)
    for first, second in sorted(block.order):
        starts[second] = max(starts[second], starts[first] + lengths[first])
    return starts


def tails(block: Block, lengths: Sequence[float]) -> list[float]:
    """For each child, the length of the longest chain that begins with it."""
    longest = list(lengths)
    for first, second in sorted(block.order, reverse=True):
        longest[first] = max(longest[first], lengths[first] + longest[second])
    return longest


def _in_turns(block: Block, lengths: Sequence[float], conflicts: Conflicts) -> list[float]:
    """Play the block through. Bits stand for children, and the lowest is the most urgent."""
    ranking = sorted(range(len(lengths)), key=tails(block, lengths).__getitem__, reverse=True)
    bit = bits_by_rank(ranking)
    rivals = conflicts.rivals(block, bit)
    followers = [0] * len(lengths)
    for first, second in block.order:
        followers[first] |= bit[second]
    held = Tally()
    for mask in followers:
        held.add(mask)

    starts = [math.nan] * len(lengths)
    waiting = all_below(len(lengths))
    running: list[tuple[float, int]] = []
    now: float = 0
    while waiting:
        if ready := waiting & ~held.positive:
            position = ranking[next(bits(ready))]
            starts[position] = now
            waiting ^= bit[position]
            held.add(rivals[position])
            heappush(running, (now + lengths[position], position))
            continue
        now, _ = running[0]
        while running and running[0][0] == now:
            _, position = heappop(running)
            held.remove(rivals[position])
            held.remove(followers[position])
    return starts
