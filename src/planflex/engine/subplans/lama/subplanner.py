"""LAMA as the cost-bounded planner of substitution, as in the paper."""

import math
import time
from collections.abc import Sequence

from planflex.engine import kernel
from planflex.engine.subplans.lama import downward
from planflex.engine.subplans.lama.process import Limits
from planflex.engine.subplans.lama.subtasks import Actions, sas_text
from planflex.engine.subplans.planner import Subtask
from planflex.engine.workspace import Workspace
from planflex.model.errors import InputError
from planflex.support.spelling import option

CALL_SECONDS = 2
CALL_MEMORY = 2 * 2**30
TOTAL_SECONDS = 120
"""For all calls together, where the run has no time limit."""

MOST_COST = 100_000
"""LAMA adds costs up in 32 bits. Under a higher bound it gets them scaled down."""

_EXPECTED = (0, *downward.UNSOLVABLE, *downward.OUT_OF_TIME, *downward.OUT_OF_MEMORY)


class LamaPlanner:
    """Starts LAMA once for each new subtask whose goal may be within its bound."""

    def __init__(self, workspace: Workspace, stop: kernel.Stop) -> None:
        self._binary = downward.find_binary(option("planner", "lama"))
        self._actions = Actions(workspace)
        self._stop = stop
        self._seconds_spent = 0.0
        self._has_worked = False
        self._answers: dict[tuple[bytes, frozenset[int], float], list[list[int]]] = {}
        self._workspace = workspace

    @property
    def exhausted(self) -> bool:
        return math.isinf(self._stop.seconds_left()) and self._seconds_spent > TOTAL_SECONDS

    def subplans(self, subtask: Subtask) -> Sequence[Sequence[int]]:
        entry = self._workspace.context(subtask.state, ()).packed_entry
        if (key := (entry, subtask.goal, subtask.bound)) not in self._answers:
            began = time.monotonic()
            self._answers[key] = [[]] if subtask.goal <= subtask.state else self._solve(subtask)
            self._seconds_spent += time.monotonic() - began
        return self._answers[key]

    def _solve(self, subtask: Subtask) -> list[list[int]]:
        every, usable = self._actions.all, self._actions.usable(subtask)
        if not usable or self._stop.due():
            return []
        # Rounding down loses no plan. One that it lets in is sorted out below.
        unit = max(1, math.ceil(subtask.bound / MOST_COST))
        actions = {n: every[n]._replace(cost=every[n].cost // unit) for n in usable}
        unit_costs = all(action.cost == 1 for action in actions.values())
        settings = downward.anytime_search(int(subtask.bound // unit), unit_costs)
        plans = self._search(sas_text(subtask, actions), settings)
        return [plan for plan in plans if sum(every[n].cost for n in plan) <= subtask.bound]

    def _search(self, task: str, settings: str) -> list[list[int]]:
        deadline = time.monotonic() + min(CALL_SECONDS, self._stop.seconds_left())
        limits = Limits(deadline, CALL_MEMORY, self._stop.due)
        with downward.folder_with({downward.TASK_FILE: task}) as folder:
            ending = downward.search(self._binary, settings, folder, limits)
            plans = downward.plans_in(folder)
        # One crash only loses a subtask, but a LAMA that never works must not go unnoticed.
        self._has_worked |= ending.status in _EXPECTED
        if not self._has_worked:
            raise InputError(downward.failure(ending))
        return [[int(words[0]) for words in plan] for plan in plans]
