"""What may be asked of a run without moving it on."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from planflex.analysis.record import Record
from planflex.execution.clock import reading, real_clock
from planflex.execution.steps import NumberedStep, index_in
from planflex.model.task import Task

if TYPE_CHECKING:
    from planflex.analysis.time.deadlines import Deadline

_LONGEST_SLEEP = 3600
_POLL = 0.01
"""Seconds between looks at a caller's clock, which may run at any speed."""


class RunStatus:
    """A `Ledger` with its clock, behind a lock so that threads may share it."""

    def __init__(
        self,
        record: Record,
        steps: tuple[NumberedStep, ...],
        clock: Callable[[], float] | None = None,
        time_scale: float = 1,
        task: Task | None = None,
    ) -> None:
        from threading import Lock

        from planflex.execution.ledger import Ledger

        self._ledger = Ledger(record, steps, task)
        self._time_scale = time_scale
        self._own_clock = clock is None
        self._clock = real_clock(time_scale) if clock is None else clock
        self._lock = Lock()
        self._saving = Lock()

    @property
    def done(self) -> bool:
        """Whether the goal holds, and no step is running or left."""
        with self._lock:
            return self._ledger.done

    @property
    def stuck(self) -> bool:
        """Whether the plan in force falls short of the goal. An `observe` may free the run."""
        with self._lock:
            return self._ledger.stuck

    @property
    def steps(self) -> tuple[NumberedStep, ...]:
        """Every step that the run has had, by index, from 0."""
        with self._lock:
            return self._ledger.steps

    @property
    def wakes_at(self) -> float | None:
        """When to ask `ready` again if no step finishes: the clock may then free a step, or pass a
        deadline. None if the clock can change nothing."""
        with self._lock:
            return self._ledger.leg.progress.wakes_at

    @property
    def missed(self) -> tuple[Deadline, ...]:
        """The deadlines that were missed so far."""
        with self._lock:
            self._ledger.advance(self._clock)
            return (*self._ledger.earlier_misses, *self._ledger.misses())

    def running(self) -> list[NumberedStep]:
        """The steps that have started, and neither finished nor failed."""
        with self._lock:
            return [self._ledger.steps[index] for index in self._ledger.running]

    def possible_without(self, step: NumberedStep | int) -> list[NumberedStep]:
        """The steps not yet started that can all be done even if `step` never finishes."""
        from planflex.analysis.masks import selected

        with self._lock:
            leg = self._ledger.leg
            return selected(leg.steps, leg.possible_without(index_in(self._ledger.steps, step)))

    def _seconds_to_sleep(self) -> float | None:
        """How long an executor may wait for a step to finish before it asks `ready` again."""
        if (wakes_at := self.wakes_at) is None:
            return None
        seconds = max(0, wakes_at - reading(self._clock)) * self._time_scale
        return min(seconds, _LONGEST_SLEEP if self._own_clock else _POLL)

    @property
    def _misses_mended(self) -> int:
        with self._lock:
            return len(self._ledger.earlier_misses)

    @property
    def _needs_prompt_starts(self) -> bool:
        """Whether it matters that a step begins to act when it is claimed."""
        with self._lock:
            return self._ledger.leg.progress.needs_prompt_starts

    def __repr__(self) -> str:
        ledger = self._ledger
        finished, running = len(ledger.finished), len(ledger.running)
        steps = finished + running + len(ledger.leg.unstarted())
        return f"<Dispatcher: {finished} of {steps} steps finished, {running} running>"
