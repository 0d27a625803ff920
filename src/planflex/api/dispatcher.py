"""Handing out a result's steps as they become ready."""

from __future__ import annotations

import os
from collections.abc import Callable

from planflex.api.result import Result, record_of
from planflex.execution.clock import check_clock, is_finite, warn_if_begun
from planflex.execution.run import PlanRun
from planflex.model.errors import InputError
from planflex.model.task import Task
from planflex.support.arguments import require


class Dispatcher(PlanRun):
    """One run of a result. Any thread may call any method, with a step or its index.

    An index is a place in `steps`, from 0. Messages number the steps from 1: "step 3" has index 2.

    Args:
        result: What `relax` or `load` returns.
        clock: Gives the time since the run began, in the plan's units. By default it is a real one.
            Only temporal plans wait for it.
        time_scale: How many seconds a unit of the plan's time lasts on the real clock.
        task: The result's task. With it, a change in the world may be met with new steps.
    """

    def __init__(
        self,
        result: Result,
        clock: Callable[[], float] | None = None,
        *,
        time_scale: float = 1,
        task: Task | None = None,
    ) -> None:
        require(result, Result, "a dispatcher takes what relax or load returns")
        check_clock(clock)
        if not is_finite(time_scale) or time_scale <= 0:
            raise InputError(
                f"time_scale should be a number of seconds above 0, not {time_scale!r}"
            )
        require(task, Task | None, "the task should be what read_task or parse_task returns")
        if task is not None:
            from planflex.execution.fit import require_fit

            require_fit(record_of(result), task)
        super().__init__(record_of(result), result.steps, clock, float(time_scale), task)
        self._first = result
        if clock is not None:
            warn_if_begun(clock, self._ledger.world.literals)

    @property
    def result(self) -> Result:
        """What is left of the plan in force, proved from the state as it is.

        Plain steps under way count as finished. Its steps have indices of their own.
        """
        record = self._record_in_force()
        return self._first if record is record_of(self._first) else Result(record)

    @classmethod
    def resume(
        cls,
        result: Result,
        path: str | os.PathLike[str],
        clock: Callable[[], float] | None = None,
        *,
        time_scale: float = 1,
        task: Task | None = None,
    ) -> Dispatcher:
        """The run that was saved. Its running steps still run: `finish` or `fail` each of them.

        `result` is the one that the run began with. The default clock has gone on since the save.
        """
        check_clock(clock)
        try:
            run = cls(result, time_scale=time_scale, task=task)
        except InputError:
            if isinstance(result, Result) and isinstance(task, Task):
                from planflex.execution.saving import require_run_of

                require_run_of(record_of(result), path)  # a wrong result makes the task look wrong
            raise
        run._restore(path, clock)
        return run
