"""How long steps take.

A duration's key is an action or a step's first words, in any letter case. The longest key that
fits a step decides.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Real
from typing import NamedTuple, TypeAlias

from planflex.analysis.naming import words
from planflex.analysis.record import Record
from planflex.model.errors import InputError, Place
from planflex.model.names import counted, shown, unknown
from planflex.model.operator import Operator
from planflex.model.schema import Schema
from planflex.model.task import Task

Durations: TypeAlias = Mapping[str, float]
KeptDurations: TypeAlias = tuple[tuple[str, float], ...]
"""As options and records hold them: sorted, with each key as `key_of` spells it."""
Pattern: TypeAlias = Sequence[Collection[str]]
"""Some steps, by the words that may stand in each place of their names."""

DEFAULT_DURATION = 1
LONGEST_DURATION = 1e12

_FROM_THE_DOMAIN = "a temporal plan's durations are the domain's, so no others can be given"


class Duration(NamedTuple):
    """One duration as the user gave it. `place` is where a file has it."""

    name: str
    time: float
    place: Place | None = None


def key_of(name: str) -> str:
    return " ".join(words(name))


def checked(name: str, time: object, place: Place | None = None) -> Duration:
    if not (isinstance(time, int | float | Real) and 0 <= time <= LONGEST_DURATION):  # type: ignore[operator]
        wanted = f"a number from 0 to {LONGEST_DURATION:g}"
        cause = f"the duration of {shown(name)} is {wanted}, not {shown(repr(time))}"
        raise InputError(cause, place)
    return Duration(name, time, place)  # type: ignore[arg-type]


def listed(durations: Durations | None) -> list[Duration]:
    if not isinstance(durations, Mapping | None):
        raise InputError("the durations should be a mapping from action names to numbers")
    return [checked(str(name), time) for name, time in (durations or {}).items()]


def kept(*sources: Iterable[Duration]) -> KeptDurations:
    """A later source overrides an earlier one, but none may contradict itself."""
    times: dict[str, float] = {}
    for source in sources:
        own: dict[str, float] = {}
        for name, time, place in source:
            if own.setdefault(key_of(name), time) != time:
                raise InputError(f"{shown(name)} is given more than one time", place)
        times |= own
    return tuple((key, int(t) if t == int(t) else float(t)) for key, t in sorted(times.items()))


def step_times(record: Record, durations: Durations | None = None) -> list[float]:
    """How long each step takes. `durations` override the record's, key by key."""
    return times_in(record, [step.operator for step in record.plan.steps], durations)


def times_in(
    record: Record, operators: Sequence[Operator], durations: Durations | None = None
) -> list[float]:
    """For operators of a plan or of its input. In a temporal one, a plain step takes no time."""
    chosen = in_force(record, durations)
    if record.events is None:
        return times_of(operators, chosen)
    return [float(operator.span.duration) if operator.span else 0 for operator in operators]


def in_force(record: Record, durations: Durations | None) -> Durations:
    if record.events is not None and durations:
        raise InputError(_FROM_THE_DOMAIN)
    return dict(record.durations) | {key_of(name): time for name, time, _ in listed(durations)}


def times_of(operators: Sequence[Operator], durations: Durations) -> list[float]:
    """The keys of `durations` are as `key_of` spells them."""
    if not durations:
        return [DEFAULT_DURATION] * len(operators)
    return [_time_of(words(str(operator)), durations) for operator in operators]


def _time_of(name: Sequence[str], durations: Durations) -> float:
    keys = (" ".join(name[:length]) for length in range(len(name), 0, -1))
    return next((durations[key] for key in keys if key in durations), DEFAULT_DURATION)


def is_longer(time: float, other: float) -> bool:
    """Whether by more than the rounding of sums."""
    return time > other and not math.isclose(time, other)


def check_durations(task: Task, durations: KeptDurations) -> None:
    """Refuse a key that no step of any plan for the task could have."""
    check_names(task, [Duration(key, time) for key, time in durations])


def check_names(task: Task, durations: Sequence[Duration]) -> None:
    if not durations:
        return
    if task.is_temporal:
        raise InputError(_FROM_THE_DOMAIN, durations[0].place)
    patterns = list(map(_pattern, task.schemas))
    for name, _, place in durations:
        if cause := misfit(name, patterns):
            raise InputError(f"the duration of {shown(name)} fits no step: {cause}", place)


def misfits(record: Record, durations: Sequence[Duration]) -> list[tuple[Duration, str]]:
    """Those that fit no step of the plan or its input, and why.

    They are no error, since one list may serve all of a domain's plans.
    """
    if not durations:
        return []
    operators = (*record.given, *(step.operator for step in record.plan.steps))
    patterns = [[(word,) for word in words(name)] for name in set(map(str, operators))]
    return [(given, cause) for given in durations if (cause := misfit(given.name, patterns))]


def misfit(name: str, patterns: Sequence[Pattern]) -> str | None:
    """Why `name` begins none of the patterns, if that is so."""
    wanted = words(name)
    if not wanted:
        return "it names no action"
    for position, word in enumerate(wanted):
        longer = [pattern for pattern in patterns if len(pattern) > position]
        if position and not longer:
            return f"{shown(wanted[0])} takes {counted(position - 1, 'argument')}"
        patterns = [pattern for pattern in longer if word in pattern[position]]
        if not patterns:
            known = {other for pattern in longer for other in pattern[position]}
            if not position:
                return unknown("action", word, known)
            return f"after {shown(' '.join(wanted[:position]))}, {unknown('object', word, known)}"
    return None


def _pattern(schema: Schema) -> Pattern:
    objects = {name: {item.lower() for item in items} for name, items in schema.parameters}
    pattern: list[Collection[str]] = []
    for part in (schema.action, *schema.args):
        pattern += [objects[part]] if part in objects else [(word,) for word in words(part)]
    return pattern
