"""Turn a sequential plan into the most flexible valid plan at no higher cost."""

from planflex.checking import Verdict, check
from planflex.dispatching import Dispatcher, NotReadyError
from planflex.executing import execute
from planflex.formats.plan import read_plan
from planflex.formats.task import read_task
from planflex.model.errors import InputError, InvalidPlanError, NoPlanError, PlanflexError
from planflex.model.sequence import Plan
from planflex.model.task import Task
from planflex.relaxing import Interrupted, relax
from planflex.result import Result, load

__version__ = "0.1.0"

__all__ = [
    "Dispatcher",
    "InputError",
    "Interrupted",
    "InvalidPlanError",
    "NoPlanError",
    "NotReadyError",
    "Plan",
    "PlanflexError",
    "Result",
    "Task",
    "Verdict",
    "check",
    "execute",
    "load",
    "read_plan",
    "read_task",
    "relax",
]
