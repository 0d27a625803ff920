"""From a task and a plan to a verified result."""

from collections.abc import Callable

from planflex import verify
from planflex.analysis.durations import check_durations
from planflex.analysis.history import History, Progress
from planflex.analysis.record import Record
from planflex.grounding.plans import checked_operators
from planflex.methods.metric import bounded_by
from planflex.methods.options import Options
from planflex.methods.run import Run
from planflex.methods.table import NO_REDUCTION, REDUCTIONS
from planflex.model.errors import InputError
from planflex.model.frozen import replace, values_of
from planflex.model.sequence import Plan
from planflex.model.task import Task


def solve(
    task: Task,
    plan: Plan | None,
    options: Options,
    on_progress: Callable[[Progress], None] | None = None,
    started: float | None = None,
) -> Record:
    """Relax `plan`. The time limit counts from `started`, a reading of `time.monotonic`."""
    check_durations(task, options.durations)
    options.check_supports(task)
    run = Run(task, options, on_progress, started)
    if plan is None and (task.is_numeric or task.is_temporal):
        raise InputError("LAMA finds no plans for tasks with numbers or time: give a plan")
    if plan is None:
        from planflex.engine.subplans.lama import find_plan

        plan = find_plan(task, run.stop.seconds_left())
    if task.is_temporal:
        return _solve_in_time(plan, run)
    run.given = checked_operators(task, plan)
    run.task = bounded_by(run.given, task)
    try:
        if task.is_numeric and not any(method.leaves_idle_steps for method in options.methods):
            from planflex.methods.lean import without_numeric_padding

            with without_numeric_padding(run):
                improve(run)
        else:
            improve(run)
        return _proved(task, run, interrupted=False)
    except KeyboardInterrupt:
        if not run.improvements:
            raise
        return _proved(task, run, interrupted=True)


def _solve_in_time(plan: Plan, run: Run) -> Record:
    from planflex.grounding.timed import checked_schedule
    from planflex.methods.temporal import TimedRelaxation

    given = checked_schedule(run.task, plan)
    relaxation, interrupted = TimedRelaxation(run, given), False
    try:
        if len(run.options.methods) > 1:
            relaxation.search(improve)
    except KeyboardInterrupt:
        interrupted = True
    run.phases, run.improvements = relaxation.phases, relaxation.improvements
    record = replace(relaxation.candidates.best.record, history=_history(run, interrupted))
    assert record.events is not None
    operators = [step.operator for step in record.plan.steps]
    verdict = verify.check_events(relaxation.candidates.task, operators, record.events)
    return if_proved(record, verdict)


def improve(run: Run) -> None:
    """Run the methods that the options ask for, and leave the best plan in `run`."""
    deorder, *others = run.options.methods
    deorder.load()(run)
    deordered = run.level
    for method in others:
        method.load()(run)
    if run.options.reduce != NO_REDUCTION:
        with run.phase("reduce"):
            REDUCTIONS[run.options.reduce].load()(run)
    elif any(method.leaves_idle_steps for method in others):
        from planflex.methods.lean import own_up_to_idle_steps

        own_up_to_idle_steps(deordered, run)


def _proved(task: Task, run: Run, interrupted: bool) -> Record:
    record = Record.of(task, run.plan, run.given, _history(run, interrupted))
    record = replace(record, durations=run.options.durations)
    if run.objective.finish:
        record = run.objective.finish(record)
    return if_proved(record, verify.check_plan(run.task, record.plan))


def _history(run: Run, interrupted: bool) -> History:
    options = values_of(run.options)
    del options["durations"]
    phases, improvements, notes = tuple(run.phases), tuple(run.improvements), tuple(run.notes)
    return History(options, phases, improvements, run.optimal, notes, interrupted, run.ground)


def if_proved(record: Record, verdict: verify.Verdict) -> Record:
    """A failure here is a bug in a method, and must never reach the user as a plan."""
    if verdict.status != "valid":
        raise AssertionError(f"planflex made a plan that it cannot prove: {verdict.message}")
    if record.plan.cost > sum(operator.cost for operator in record.given):
        raise AssertionError("planflex made a plan that costs more than its input")
    return record
