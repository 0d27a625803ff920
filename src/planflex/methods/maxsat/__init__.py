"""The MaxSAT methods of the paper's section 2.4.1: md, mr, mclcp and mrr."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

from planflex.engine.pinning import is_plain
from planflex.engine.schemas import plain_schemas
from planflex.methods.maxsat.process import CutShortError, call
from planflex.methods.run import Run
from planflex.model.block import BlockPlan
from planflex.model.errors import InputError
from planflex.model.schema import Schema
from planflex.model.task import Task
from planflex.support.extras import require_extra
from planflex.support.spelling import option

DEFAULT_SECONDS = 30
MOST_STEPS = 2_000
START_SHARE = 0.5
"""Of the time, where another method goes on from the plan."""


@dataclass(frozen=True)
class Method:
    """What a method may do to a plan's steps, besides taking orderings away."""

    name: str
    reorders: bool = False
    rebinds: bool = False
    drops: bool = False

    def __call__(self, run: Run) -> None:
        with run.phase(self.name):
            _optimise(self, run)


md = Method("md")
mr = Method("mr", reorders=True)
mrr = Method("mrr", reorders=True, rebinds=True)
mclcp = Method("mclcp", reorders=True, drops=True)


def _optimise(method: Method, run: Run) -> None:
    """Improve on `run.plan`, the EOG plan, until the optimum is proved or time is up."""
    is_start = method.name != run.options.method
    plan = run.plan
    _require_usable(method, is_start, len(plan.steps))
    from planflex.methods.maxsat.search import search

    if not is_start:
        run.optimal = False
    seconds = DEFAULT_SECONDS if run.options.time_limit is None else run.stop.seconds_left()
    task = _for_solver(method, run.task, plan)
    job = partial(
        search, task, plan, run.options.seed, reorders=method.reorders, drops=method.drops
    )
    try:
        doubt = call(job, run.keep, seconds * START_SHARE if is_start else seconds)
    except CutShortError as error:
        doubt = str(error)
    if not is_start:
        doubt = doubt or _left_out(method, run.task, task, plan)
        run.optimal = not doubt
    if doubt:
        run.note(f"{method.name} did not prove its plan optimal: {doubt}")


def _require_usable(method: Method, is_start: bool, steps: int) -> None:
    flag = option("start" if is_start else "method", method.name)
    if steps > MOST_STEPS:
        without = f" without {option('start')}" if is_start else ""
        raise InputError(
            f"{flag} takes plans of up to {MOST_STEPS:,} steps, and this one has {steps:,}:"
            f" use {option('method', 'auto')}{without}"
        )
    require_extra("maxsat", "pysat", flag)


def _for_solver(method: Method, task: Task, plan: BlockPlan) -> Task:
    """`task` with just the schemas whose arguments `method` may choose."""
    schemas = _rebindable(plain_schemas(task), plan) if method.rebinds else ()
    return replace(task, schemas=schemas, rules=())


def _rebindable(schemas: Iterable[Schema], plan: BlockPlan) -> tuple[Schema, ...]:
    used = {step.operator.action for step in plan.steps}
    return tuple(schema for schema in schemas if schema.parameters and schema.action in used)


def _left_out(method: Method, task: Task, solved: Task, plan: BlockPlan) -> str | None:
    """The choices that `task` has beyond those in the formula for `solved`, if there are any."""
    if method.rebinds and len(_rebindable(task.schemas, plan)) > len(solved.schemas):
        return "actions beyond STRIPS kept their arguments"
    if not is_plain(task, [step.operator for step in plan.steps]):
        return "it is the best for one way of pinning the steps beyond STRIPS"
    return None
