"""From a temporal plan as it was written to a valid schedule of operators."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from planflex.grounding.durations import DurationError
from planflex.grounding.instantiate import Operators
from planflex.grounding.rounding import reopened
from planflex.grounding.timetable import Timetable, starting_in
from planflex.model.errors import InputError, InvalidPlanError, Place
from planflex.model.events import TimedPlan
from planflex.model.names import shown
from planflex.model.numbers import NoValueError, Number, is_too_large, value_of, written
from planflex.model.operator import Operator
from planflex.model.sequence import Call, Plan
from planflex.model.state import State
from planflex.model.task import TOTAL_TIME, Task
from planflex.support.spelling import option
from planflex.verify.timed import Judgement, check_schedule
from planflex.verify.timeline import ScheduleFailure
from planflex.verify.tolerance import TOLERANCE

_TOLERANCES: tuple[Number, ...] = (TOLERANCE, Fraction(1, 1000), 0)
_GAP = Fraction(1, 100)
"""Between the steps of a plan that has no times, unless the tolerance is wider."""


class Accepted(NamedTuple):
    """A valid plan, whose events may have no order."""

    calls: Sequence[Call]
    operators: tuple[Operator, ...]
    starts: tuple[Number, ...]
    judgement: Judgement

    def metric(self, task: Task) -> Number | None:
        """None if there is no metric, or it has no value."""
        if task.metric is None:
            return None
        values = {TOTAL_TIME: self.judgement.makespan, **self.judgement.values}
        try:
            value = value_of(task.metric.expression, values)
        except NoValueError:
            return None
        return None if is_too_large(value) else value


def checked_schedule(task: Task, plan: Plan, tolerance: Number | None = None) -> TimedPlan:
    """Raises InvalidPlanError unless `plan` solves `task`, and InputError if it cannot be ordered.

    With no `tolerance`, VAL's default will do, and so will a finer one, and gaps that rounding
    closed are opened. The steps are listed in the order of their times.
    """
    mended = None
    try:
        calls, operators, starts, judgement = accepted(task, plan, tolerance)
    except InvalidPlanError:
        if tolerance is not None or (mended := _with_gaps_reopened(task, plan)) is None:
            raise
        calls, operators, starts, judgement = mended
    if knot := judgement.knot:
        place = _place(knot, calls, plan)
        raise InputError(f"the plan is valid, but cannot be made flexible: {knot.message}", place)
    return TimedPlan(operators, starts, judgement.events, was_mended=mended is not None)


def accepted(task: Task, plan: Plan, tolerance: Number | None = None) -> Accepted:
    """As `checked_schedule`, but content with any valid plan."""
    calls = _in_order_of_time(task, plan)
    timetable = Timetable(task, max(_GAP, tolerance or 0))
    # The finest comes first, since its order of events is truest to the printed times.
    tolerances = _TOLERANCES[::-1] if tolerance is None else (tolerance,)
    wrong_duration = timetable.fill(calls)
    operators, starts = tuple(timetable.operators), tuple(timetable.starts)
    failures = []
    for tried in tolerances:
        judgement = check_schedule(task, operators, starts, tried)
        if judgement.failure:
            failures.append(judgement.failure)
        elif wrong_duration:
            raise wrong_duration
        else:
            return Accepted(calls, operators, starts, judgement)
    failure = max(failures, key=lambda found: (found.step is None, found.time))
    if wrong_duration and (failure.step is None or failure.time >= timetable.now):
        raise wrong_duration
    advice = "" if wrong_duration or tolerance is None else _advice(task, timetable, tolerance)
    raise InvalidPlanError(failure.message + advice, _place(failure, calls, plan))


def planned(task: Task, operators: Operators, call: Call, state: State) -> Operator:
    """The step that starts in `state`. Unless `call` has a duration, it takes the least allowed.

    Raises InvalidPlanError if there is no such duration, or if the least is not positive.
    """
    operator = starting_in(state, operators, call)
    if call.duration is None and operator.span and not operator.span.duration:
        raise DurationError(call, "would take no time")
    return operator


def _with_gaps_reopened(task: Task, plan: Plan) -> Accepted | None:
    """Only a plan that shows signs of rounding gets the benefit of the doubt."""
    calls, timetable = _in_order_of_time(task, plan), Timetable(task, _GAP)
    timetable.fill(calls)
    if (plan.lacks_gaps or timetable.has_rounded_durations) and calls[0].time is not None:
        for guess in reopened(calls):
            with suppress(InvalidPlanError):
                return accepted(task, replace(plan, calls=guess, goal_step=None))
    return None


def _in_order_of_time(task: Task, plan: Plan) -> list[Call]:
    calls = plan.for_actions(schema.action for schema in task.schemas).calls
    untimed = [call for call in calls if call.time is None]
    if untimed and len(untimed) < len(calls):
        call = untimed[0]
        raise InputError(f"{shown(str(call))} has no time, though other steps have", call.place)
    return sorted(calls, key=lambda call: call.time or 0)


def _advice(task: Task, timetable: Timetable, tolerance: Number) -> str:
    for finer in (finer for finer in _TOLERANCES if finer < tolerance):
        if not check_schedule(task, timetable.operators, timetable.starts, finer).failure:
            remedy = option("tolerance", float(finer) if finer else 0)
            return (
                f"\n  at the tolerance {written(tolerance)}, events less than a tenth of that "
                f"apart are one instant; the plan is valid with {remedy}"
            )
    return ""


def _place(failure: ScheduleFailure, calls: Sequence[Call], plan: Plan) -> Place | None:
    return plan.place if failure.step is None else calls[failure.step].place
