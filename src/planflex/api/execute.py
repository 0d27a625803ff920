"""Running a result on a `concurrent.futures` executor, or on an asyncio loop."""

from __future__ import annotations

import os
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, get_args

from planflex.api.dispatcher import Dispatcher
from planflex.api.result import Result
from planflex.execution.clock import check_time_limit
from planflex.execution.steps import NumberedStep
from planflex.model.errors import InputError
from planflex.model.task import Task
from planflex.support.arguments import require

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from planflex.execution.outcomes import OnFailure, Outcomes


def execute(
    plan: Result | Dispatcher,
    function: Callable[[NumberedStep], object],
    executor: Executor,
    *,
    save_to: str | os.PathLike[str] | None = None,
    clock: Callable[[], float] | None = None,
    time_scale: float = 1,
    workers: int | None = None,
    on_failure: OnFailure = "stop",
    attempts: int = 3,
    task: Task | None = None,
    time_limit: float | None = None,
) -> None:
    """Call `function` for each step as soon as it may start, and return when the goal holds.

    The function may return an `Observed`, or raise `StepFailedError` with one, and the plan is then
    mended to fit. If it cannot be, `StuckError` is raised once all else is done.

    Args:
        plan: A result, or a dispatcher whose run is to go on.
        function: Does one step, and returns when that has ended.
        executor: Runs the calls, such as a `concurrent.futures.ThreadPoolExecutor`.
        save_to: Where the run is saved before a step begins and after it ends, for
            `Dispatcher.resume`.
        clock: As for `Dispatcher`.
        time_scale: As for `Dispatcher`.
        workers: How many calls the executor can begin at once.
        on_failure: What follows an exception. With `"stop"`, no further step starts, and it is
            raised once the others have ended. The step stays running in the dispatcher, unless it
            raised `StepFailedError`: only the caller knows if it had an effect. `"retry"` and
            `"skip"` take it to have had none. The first tries it again, and the second forbids it.
        attempts: How often `"retry"` tries a step in all.
        task: As for `Dispatcher`.
        time_limit: Bounds each search for a way on, in seconds.
    """
    from threading import Event

    from planflex.execution.executors import Execution
    from planflex.execution.step_function import check_function

    if not callable(function) or not hasattr(executor, "submit"):
        raise InputError("execute takes a plan, then a function for a step, then an executor")
    check_function(function, awaited=False)
    _check_workers(workers)
    run = _dispatcher(plan, clock, time_scale, task)
    outcomes = _outcomes(run, on_failure, attempts, time_limit)
    Execution(run, function, executor, outcomes, save_to, workers).complete(cancelled=Event())


async def execute_async(
    plan: Result | Dispatcher,
    function: Callable[[NumberedStep], Awaitable[object]],
    *,
    save_to: str | os.PathLike[str] | None = None,
    clock: Callable[[], float] | None = None,
    time_scale: float = 1,
    workers: int | None = None,
    on_failure: OnFailure = "stop",
    attempts: int = 3,
    task: Task | None = None,
    time_limit: float | None = None,
) -> None:
    """As `execute`, but each step is a task that awaits `function`, and at most `workers` overlap.

    Cancelling it cancels the steps under way and waits for them. One that is cut short stays
    running in the dispatcher.
    """
    from planflex.execution.event_loop import LoopExecutor
    from planflex.execution.executors import Execution
    from planflex.execution.step_function import check_function

    if not callable(function):
        raise InputError("execute_async takes a plan, then an async function for a step")
    check_function(function, awaited=True)
    _check_workers(workers)
    executor = LoopExecutor()

    def complete() -> None:
        run = _dispatcher(plan, clock, time_scale, task)
        outcomes = _outcomes(run, on_failure, attempts, time_limit)
        execution = Execution(run, function, executor, outcomes, save_to, workers)
        execution.complete(executor.cancelled)

    await executor.serve(complete)


def _dispatcher(
    plan: Result | Dispatcher,
    clock: Callable[[], float] | None,
    time_scale: float,
    task: Task | None,
) -> Dispatcher:
    require(plan, Result | Dispatcher, "the plan should be a Result or a Dispatcher")
    if isinstance(plan, Result):
        return Dispatcher(plan, clock, time_scale=time_scale, task=task)
    if clock is not None or time_scale != 1:
        raise InputError("a dispatcher has its own clock: give clock and time_scale to it")
    if task is not None:
        raise InputError("a dispatcher has its own task: give task to it")
    return plan


def _outcomes(
    run: Dispatcher, on_failure: OnFailure, attempts: int, time_limit: float | None
) -> Outcomes:
    from planflex.execution.outcomes import OnFailure, Outcomes

    if on_failure not in (choices := get_args(OnFailure)):
        raise InputError(f"on_failure should be one of {', '.join(choices)}, not {on_failure!r}")
    _check_count("attempts", attempts)
    check_time_limit(time_limit)
    return Outcomes(run, on_failure, attempts, time_limit)


def _check_workers(workers: int | None) -> None:
    if workers is not None:
        _check_count("workers", workers)


def _check_count(name: str, count: int) -> None:
    require(count, int, f"{name} should be a whole number")
    if count < 1:
        raise InputError(f"{name} should be 1 or more, not {count}")
