"""Finds a plan for a task that came without one."""

import math
import time

from planflex.engine.subplans.lama import downward
from planflex.engine.subplans.lama.process import Ending, Limits
from planflex.formats.pddl.write import PddlWriter
from planflex.model.errors import NoPlanError
from planflex.model.logic import holds
from planflex.model.sequence import Plan
from planflex.model.state import initial_state
from planflex.model.task import Task
from planflex.support.spelling import option

DEFAULT_SECONDS = 300
_GIB = 2**30
MEMORY = 4 * _GIB


def find_plan(task: Task, seconds: float) -> Plan:
    """LAMA's first plan, within `seconds`, or within the default if that is infinite."""
    binary = downward.find_binary("finding a plan")
    if holds(task.goal, initial_state(task)):
        return Plan(())
    seconds = DEFAULT_SECONDS if math.isinf(seconds) else max(seconds, 0)
    limits = Limits(time.monotonic() + seconds, MEMORY)
    writer = PddlWriter(task)
    files = {downward.DOMAIN_FILE: writer.domain, downward.PROBLEM_FILE: writer.problem}
    with downward.folder_with(files) as folder:
        ending = downward.translate(folder, limits)
        if ending.status == 0:
            ending = downward.search(binary, downward.first_plan_search(), folder, limits)
        plans = downward.plans_in(folder)
    if not plans:
        raise NoPlanError(_why_none(ending, seconds))
    return Plan(tuple(map(writer.call, plans[0])))


def _why_none(ending: Ending, seconds: float) -> str:
    if ending.status in downward.UNSOLVABLE:
        return "the problem is unsolvable: LAMA proved that no plan reaches the goal"
    if ending.status in downward.OUT_OF_TIME:
        return (
            f"LAMA ran out of time after {round(seconds, 1):g} s without finding a plan: "
            f"raise {option('time_limit')}, or give a plan"
        )
    if ending.status in downward.OUT_OF_MEMORY:
        return f"LAMA ran out of memory ({MEMORY / _GIB:g} GiB) without finding a plan"
    return downward.failure(ending)
