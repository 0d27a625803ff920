"""The MaxSAT methods of the paper's section 2.4.1: md, mr, mclcp and mrr."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from planflex.engine.encoding import _plain_schemas
from planflex.methods.maxsat.process import CutShortError, call
from planflex.methods.pinning.pinner import is_plain
from planflex.methods.run import Run
from planflex.model.block import BlockPlan
from planflex.model.errors import InputError
from planflex.model.extras import require_extra
from planflex.model.task import Task

DEFAULT_SECONDS = 30
MOST_STEPS = 2_000


def optimise(method: str, run: Run) -> None:
    """Improve on `run.plan`, the EOG plan, until the optimum is proved or time is up."""
    is_start = method != run.options.method
    flag = f"--{'start' if is_start else 'method'} {method}"
    require_extra("maxsat", "pysat", flag)
    plan = run.plan
    if len(plan.steps) > MOST_STEPS:
        raise InputError(
            f"{flag} takes plans of up to {MOST_STEPS:,} steps, and this one has"
            f" {len(plan.steps):,}: use --method auto{' without --start' if is_start else ''}"
        )
    if not is_start:
        run.optimal = False
    seconds = DEFAULT_SECONDS if run.options.time_limit is None else run.seconds_left
    job = partial(_search, method, _for_solver(method, run.task, plan), plan, run.options.seed)
    try:
        doubt = call(job, run.keep, seconds / 2 if is_start else seconds)
    except CutShortError as error:
        doubt = str(error)
    if doubt:
        run.note(f"{method} did not prove its plan optimal: {doubt}")
    elif not is_start:
        run.optimal = True
        if not is_plain(run.task, [step.operator for step in plan.steps]):
            run.note("optimal for steps beyond STRIPS pinned to the way they ran in the input")


def _for_solver(method: str, task: Task, plan: BlockPlan) -> Task:
    """`task` with just the schemas whose arguments `method` may choose."""
    used = {step.operator.action for step in plan.steps}
    plain = _plain_schemas(task) if method == "mrr" else ()
    schemas = tuple(schema for schema in plain if schema.parameters and schema.action in used)
    return replace(task, schemas=schemas, rules=())


def _search(
    method: str, task: Task, plan: BlockPlan, seed: int, report: Callable[[BlockPlan], None]
) -> str | None:
    from planflex.methods.maxsat.search import search  # only the solver's process loads the solver

    return search(method, task, plan, seed, report)
