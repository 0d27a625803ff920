"""What the lanes show, in units of time."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from planflex.analysis.durations import is_longer, times_in
from planflex.analysis.measures import critical_steps, input_makespan
from planflex.analysis.record import Record
from planflex.analysis.resources import Resources, find_resources, named_resources
from planflex.analysis.schedule import Span, schedule
from planflex.model.events import Event
from planflex.model.numbers import Number, written
from planflex.model.operator import Operator

_FARTHEST_DEADLINE = 1.5
"""The time scale takes in a deadline up to this many times the length of the longer run."""


class Bar(NamedTuple):
    """`step` is its number in the result, or None for an input step that was removed."""

    operator: Operator
    step: int | None
    start: float
    end: float


class Lane(NamedTuple):
    """Bars that overlap lie on different `tracks`. `owner` is None for steps without a resource."""

    owner: str | None
    tracks: list[list[Bar]]
    waits: list[Span]

    @property
    def bars(self) -> list[Bar]:
        return [bar for track in self.tracks for bar in track]


class Due(NamedTuple):
    """A deadline: something that `step` takes part in is `planned`, and must come by `latest`."""

    step: int
    planned: float
    latest: float
    words: str


class Chart:
    def __init__(self, record: Record, lanes_by: Sequence[str] = ()) -> None:
        self.record = record
        resources = named_resources(record, lanes_by) if lanes_by else find_resources(record)
        spans = schedule(record)
        steps = record.plan.steps
        self.bars = [Bar(step.operator, at, *spans[at]) for at, step in enumerate(steps)]
        given = _input_bars(record)
        self.result = _lanes(self.bars, resources)
        # A sequence needs only one track, and leaves the room to the result.
        self.given = _lanes(given, resources if record.events else Resources([]))
        self.makespan = max((bar.end for bar in self.bars), default=0)
        self.input_length = max((bar.end for bar in given), default=0)
        self.input_makespan = input_makespan(record)
        self.critical = set(critical_steps(record))
        self.added = set(record.added)
        self.deadlines = _deadlines(record)

    @property
    def horizon(self) -> float:
        """Where the time scale of the input and the result ends. It is never 0."""
        longer = max(self.makespan, self.input_length) or 1
        near = (due.latest for due in self.deadlines if due.latest <= _FARTHEST_DEADLINE * longer)
        return max([longer, *near])


def _input_bars(record: Record) -> list[Bar]:
    times = times_in(record, record.given)
    starts = map(float, record.starts) if record.events else accumulate(times, initial=0)
    return [
        Bar(operator, fate, start, start + time)
        for operator, fate, start, time in zip(
            record.given, record.fates, starts, times, strict=False
        )
    ]


def _lanes(bars: Sequence[Bar], resources: Resources) -> list[Lane]:
    """By kind and then by name. The steps of no resource come last."""
    owned: dict[str | None, list[Bar]] = defaultdict(list)
    involved: dict[str | None, list[Bar]] = defaultdict(list)
    for bar in bars:
        owned[resources.owner(bar.operator)].append(bar)
        for arg in bar.operator.args:
            involved[arg].append(bar)
    names = [name for kind in resources.kinds for name in sorted(kind, key=_with_numbers_in_order)]
    owners = dict.fromkeys([*names, None])
    return [
        Lane(owner, _tracks(owned[owner]), list(_waits(involved[owner])))
        for owner in owners
        if owner in owned
    ]


def _waits(bars: Iterable[Bar]) -> Iterator[Span]:
    """The gaps before and between all that a resource takes part in, in whichever lane."""
    busy_until: float = 0
    for bar in sorted(bars, key=lambda bar: bar.start):
        if is_longer(bar.start, busy_until):
            yield Span(busy_until, bar.start)
        busy_until = max(busy_until, bar.end)


def _with_numbers_in_order(name: str) -> tuple[list[tuple[str, int, str]], str]:
    """So that truck2 precedes truck10."""
    parts = re.findall(r"(\D*)(\d*)", name)
    return [(letters, len(digits), digits) for letters, digits in parts], name


def _tracks(bars: Iterable[Bar]) -> list[list[Bar]]:
    """Each bar takes the first track that is free."""
    tracks: list[list[Bar]] = []
    free: list[int] = []
    busy: list[tuple[float, float, int]] = []
    for bar in sorted(bars, key=lambda bar: (bar.start, bar.end)):
        while busy and _may_follow(tracks[busy[0][-1]][-1], bar):
            heappush(free, heappop(busy)[-1])
        if not free:
            free.append(len(tracks))
            tracks.append([])
        number = heappop(free)
        tracks[number].append(bar)
        heappush(busy, (bar.end, bar.start, number))
    return tracks


def _may_follow(last: Bar, bar: Bar) -> bool:
    """A step that takes no time would be hidden by another that starts with it."""
    return not is_longer(last.end, bar.start) and is_longer(bar.start, last.start)


def _deadlines(record: Record) -> list[Due]:
    if record.events is None:
        return []
    from planflex.analysis.time.network import Network

    network, literals = Network(record), record.events.literals

    def time_of(event: Event) -> Number:
        if event.kind == "literal":
            return literals[event.number].time
        span = network.spans[event.number]
        return span.start if event.kind == "start" else span.end

    dues = []
    for deadline in network.deadlines:
        first, second = deadline.first, deadline.second
        step = second.number if first.kind == "literal" else first.number
        planned, latest = time_of(first), time_of(second)
        words = str(deadline)
        if latest - planned != deadline.slack:  # the dispatcher holds some starts back
            drawn, dispatched = written(latest - planned), written(deadline.slack)
            words = f"{deadline.reason} (slack {drawn} as drawn, {dispatched} in a dispatched run)"
        dues.append(Due(step, float(planned), float(latest), words))
    return dues
