"""Turn a sequential plan into the most flexible valid plan at no higher cost."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from planflex.api import pickles as _pickles

__version__ = "0.2.0"

_pickles.install()

__all__ = [
    "Change",
    "DeadlineMissedError",
    "Dispatcher",
    "InputError",
    "Interrupted",
    "InvalidPlanError",
    "NoPlanError",
    "NotReadyError",
    "Observed",
    "Plan",
    "PlanflexError",
    "Result",
    "StepFailedError",
    "StuckError",
    "Task",
    "Verdict",
    "check",
    "execute",
    "execute_async",
    "load",
    "parse_plan",
    "parse_task",
    "read_plan",
    "read_task",
    "relax",
]

# Each name is imported when it is first used, so that a command loads only what it runs.
_HOMES = {
    "Change": "planflex.execution.change",
    "DeadlineMissedError": "planflex.execution.refusals",
    "Dispatcher": "planflex.api.dispatcher",
    "InputError": "planflex.model.errors",
    "Interrupted": "planflex.api.relax",
    "InvalidPlanError": "planflex.model.errors",
    "NoPlanError": "planflex.model.errors",
    "NotReadyError": "planflex.execution.refusals",
    "Observed": "planflex.execution.reports",
    "Plan": "planflex.model.sequence",
    "PlanflexError": "planflex.model.errors",
    "Result": "planflex.api.result",
    "StepFailedError": "planflex.execution.reports",
    "StuckError": "planflex.execution.reports",
    "Task": "planflex.model.task",
    "Verdict": "planflex.formats.judging",
    "check": "planflex.api.check",
    "execute": "planflex.api.execute",
    "execute_async": "planflex.api.execute",
    "load": "planflex.api.result",
    "parse_plan": "planflex.formats.plan.read",
    "parse_task": "planflex.formats.task",
    "read_plan": "planflex.formats.plan.read",
    "read_task": "planflex.formats.task",
    "relax": "planflex.api.relax",
}

if TYPE_CHECKING:
    from planflex.api.check import check
    from planflex.api.dispatcher import Dispatcher
    from planflex.api.execute import execute, execute_async
    from planflex.api.relax import Interrupted, relax
    from planflex.api.result import Result, load
    from planflex.execution.change import Change
    from planflex.execution.refusals import DeadlineMissedError, NotReadyError
    from planflex.execution.reports import Observed, StepFailedError, StuckError
    from planflex.formats.judging import Verdict
    from planflex.formats.plan.read import parse_plan, read_plan
    from planflex.formats.task import parse_task, read_task
    from planflex.model.errors import InputError, InvalidPlanError, NoPlanError, PlanflexError
    from planflex.model.sequence import Plan
    from planflex.model.task import Task
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_import_module(_HOMES[name]), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})
