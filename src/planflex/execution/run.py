"""Handing out a result's steps as they become ready."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from planflex.analysis.record import Record
from planflex.execution.change import Change
from planflex.execution.clock import real_clock
from planflex.execution.status import RunStatus
from planflex.execution.steps import NumberedStep, index_in
from planflex.model.numbers import Number

if TYPE_CHECKING:
    from planflex.execution.saving import Saver
    from planflex.execution.steering import Steering

_NO_REPORT = (), (), None


class PlanRun(RunStatus):
    """The moves of a run. It refuses wrong ones. Its public members are those of `Dispatcher`."""

    def ready(self) -> list[NumberedStep]:
        """Every step that may start now. Starting one can withdraw others that conflict with it."""
        with self._lock:
            self._advance_and_report()
            return self._ledger.leg.ready()

    def start(self, step: NumberedStep | int) -> None:
        """Claim a ready step, before it begins to act. Raises `NotReadyError` for any other."""
        with self._lock:
            index = index_in(self._ledger.steps, step)
            self._advance_and_report()
            if not self._ledger.leg.is_ready(index):
                raise self._ledger.not_ready(index)
            self._ledger.start(index)

    def finish(
        self,
        step: NumberedStep | int,
        *,
        true: Iterable[str] = (),
        false: Iterable[str] = (),
        values: Mapping[str, float | Number] | None = None,
        time_limit: float | None = None,
    ) -> Change | None:
        """Report that a running step has had its whole effect, and `observe` what else is given."""
        report = _drawn(true), _drawn(false), values
        with self._lock:
            ledger, index = self._ledger, self._running(step, "finish")
            ledger.advance(self._clock)
            if report != _NO_REPORT or ledger.needs_thought_after(index):
                return self._steering.finish(index, report, time_limit)
            ledger.note_end(index)
            ledger.finish(index)
            return None

    def fail(
        self,
        step: NumberedStep | int,
        *,
        true: Iterable[str] = (),
        false: Iterable[str] = (),
        values: Mapping[str, float | Number] | None = None,
        time_limit: float | None = None,
    ) -> Change | None:
        """Put back a running step that had no effect at all, and `observe` what else is given."""
        report = _drawn(true), _drawn(false), values
        with self._lock:
            ledger, index = self._ledger, self._running(step, "fail")
            ledger.advance(self._clock)
            if report != _NO_REPORT or index not in ledger.undisturbed or ledger.misses():
                return self._steering.fail(index, report, time_limit)
            ledger.take_back(index)
            return None

    def observe(
        self,
        true: Iterable[str] = (),
        false: Iterable[str] = (),
        values: Mapping[str, float | Number] | None = None,
        time_limit: float | None = None,
    ) -> Change:
        """Say which facts and values hold now, and have the plan changed if it must be.

        Args:
            true: Atoms that hold, such as `"(at box hall)"`.
            false: Atoms that do not.
            values: The values of fluents, such as `{"(charge r1)": 12}`.
            time_limit: Bounds the search for a way on, in seconds.
        """
        report = _drawn(true), _drawn(false), values
        with self._lock:
            self._ledger.advance(self._clock)
            return self._steering.observe(report, time_limit)

    def forbid(
        self, object_or_step: str | NumberedStep | int, time_limit: float | None = None
    ) -> Change:
        """Start no more steps with this object as an argument, or with this step's name.

        Args:
            object_or_step: An object's name, or a step, or its name, or its index from 0.
            time_limit: Bounds the search for a way on, in seconds.
        """
        with self._lock:
            self._ledger.advance(self._clock)
            return self._steering.forbid(object_or_step, time_limit)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write all that `resume` needs beside the result and the task."""
        from planflex.formats.output import write_output

        with self._saving:  # or an older state could overwrite a newer one
            with self._lock:
                text = self._saver.text(self._clock)
            write_output(path, text)

    def _restore(self, path: str | os.PathLike[str], clock: Callable[[], float] | None) -> None:
        moment = self._saver.restore(path)
        if clock is not None:
            self._clock, self._own_clock = clock, False
        elif moment:  # the world, and its timed literals, did not wait
            self._clock = real_clock(self._time_scale, moment.later(self._time_scale))

    def _record_in_force(self) -> Record:
        with self._lock:
            self._ledger.advance(self._clock)
            return self._steering.record_in_force()

    @cached_property
    def _steering(self) -> Steering:
        from planflex.execution.steering import Steering

        return Steering(self._ledger)

    @cached_property
    def _saver(self) -> Saver:
        from planflex.execution.saving import Saver

        return Saver(self._ledger)

    def _advance_and_report(self) -> None:
        self._ledger.advance(self._clock)
        if self._ledger.leg.progress.missed:
            self._steering.report_misses()

    def _running(self, step: NumberedStep | int, verb: str) -> int:
        index = index_in(self._ledger.steps, step)
        self._ledger.require_running(index, verb)
        return index


def _drawn(facts: Iterable[str]) -> Iterable[str]:
    """A generator may ask the run for something, so it must not run under the lock."""
    return list(facts) if isinstance(facts, Iterator) else facts
