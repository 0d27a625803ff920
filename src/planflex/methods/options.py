"""What the user may ask of `relax`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from planflex.methods.table import (
    METHODS,
    NO_REDUCTION,
    OBJECTIVES,
    PLANNERS,
    REDUCTIONS,
    STARTS,
    MethodRow,
)
from planflex.model.errors import InputError
from planflex.model.frozen import field_names, frozen
from planflex.model.task import Task
from planflex.support.spelling import flag_of, option

MOST_JOBS = 256

CHOICES = {
    "method": tuple(METHODS),
    "start": tuple(STARTS),
    "objective": tuple(OBJECTIVES),
    "reduce": (NO_REDUCTION, *REDUCTIONS),
    "planner": tuple(PLANNERS),
}


@frozen()
class Options:
    """The flags of `planflex relax`. Those that contradict each other are refused."""

    method: str = "auto"
    start: str = "eog"
    objective: str = "flex"
    reduce: str = NO_REDUCTION
    keep_actions: bool = False
    no_blocks: bool = False
    planner: str = "builtin"
    time_limit: float | None = None
    seed: int = 0
    jobs: int = 1
    as_published: bool = False
    durations: tuple[tuple[str, float], ...] = ()
    """The first words of steps, in lower case and one space apart, and how long those take."""

    def __post_init__(self) -> None:
        self._check_values()
        for flag, other in self._clashes():
            raise InputError(f"{flag} cannot be used with {other}")

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Options:
        """The options among `values`. Other keys, such as a later release's, are passed over."""
        return cls(**{name: values[name] for name in field_names(cls) if name in values})

    @property
    def methods(self) -> list[MethodRow]:
        """Those that run, in their order. EOG is always the first."""
        return [METHODS[name] for name in dict.fromkeys([Options.start, self.start, self.method])]

    def flags(self) -> list[str]:
        """The words that ask `planflex relax` for these options, without needless ones."""
        words = ["--method", self.method]
        for name in field_names(Options)[1:]:
            value, flag = getattr(self, name), flag_of(name)
            if name == "durations":
                for key, time in self.durations:
                    words += [flag, f"{key}={time}"]
            elif value != getattr(Options, name):
                words += [flag] if value is True else [flag, str(value).removesuffix(".0")]
        return words

    def check_supports(self, task: Task) -> None:
        """Refuse a task whose language one of the chosen methods lacks."""
        if not task.is_numeric and not task.is_temporal:
            return
        language = "time" if task.is_temporal else "numbers"
        able = [row.name for row in METHODS.values() if row.takes_numbers]
        if self.method not in able:
            remedy = f"use {option('method', *able)}"
            raise InputError(f"{self._given('method')} cannot handle {language}: {remedy}")
        for name in ("start", "reduce", "planner"):
            if getattr(self, name) != getattr(Options, name):
                raise InputError(f"{self._given(name)} cannot handle {language}: leave it out")

    def _check_values(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise self._wrong(name, f"one of {', '.join(choices)}")
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, int | float) and 0 <= limit < math.inf):
            raise self._wrong("time_limit", "a number of seconds, 0 or more")
        if not (isinstance(self.jobs, int) and 1 <= self.jobs <= MOST_JOBS):
            raise self._wrong("jobs", f"a whole number from 1 to {MOST_JOBS}")
        if not isinstance(self.seed, int):
            raise self._wrong("seed", "a whole number")

    def _wrong(self, name: str, wanted: str) -> InputError:
        return InputError(f"{option(name)} is {wanted}, not {getattr(self, name)!r}")

    def _clashes(self) -> Iterator[tuple[str, str]]:
        method = METHODS[self.method]
        step_changers = {
            "reduce": self.reduce != NO_REDUCTION,
            "method": method.changes_steps == "must",
            "start": STARTS[self.start].changes_steps == "must",
            "objective": OBJECTIVES[self.objective].changes_steps == "must",
            "planner": self.planner != Options.planner,
        }
        for name, changes_steps in step_changers.items():
            if self.keep_actions and changes_steps:
                yield self._given("keep_actions"), self._given(name)
        for flag in self._beyond(method):
            able = (row.name for row in METHODS.values() if flag not in self._beyond(row))
            yield flag, f"{self._given('method')}: use {option('method', *able)}"
        if self.as_published and not method.takes_as_published:
            rows = (row for row in METHODS.values() if row.takes_as_published)
            takers = " and ".join(option("method", row.name) for row in rows)
            yield self._given("as_published"), f"{self._given('method')}: it is for {takers}"

    def _beyond(self, method: MethodRow) -> list[str]:
        """The flags that were given and that `method` does not take."""
        unsupported = {
            self._given("no_blocks"): self.no_blocks and method.makes_blocks == "must",
            self._given("start"): self.start != Options.start and not method.takes_start,
            self._given("objective"): self.objective not in method.objectives,
            self._given("planner"): self.planner != Options.planner and not method.takes_planner,
        }
        return [flag for flag in unsupported if unsupported[flag]]

    def _given(self, name: str) -> str:
        return option(name, getattr(self, name))
