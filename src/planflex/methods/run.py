"""One run of `relax`: its clock, its best plan so far, and the record of both."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from planflex.analysis.history import Ground, Phase, Progress
from planflex.engine.entry import enter
from planflex.engine.level import Level
from planflex.engine.objective import Objective
from planflex.engine.stop import Stop
from planflex.methods.options import Options
from planflex.methods.table import OBJECTIVES
from planflex.methods.variant import EXTENDED, PUBLISHED
from planflex.model.block import BlockPlan
from planflex.model.frozen import replace
from planflex.model.operator import Operator
from planflex.model.task import Task

GRACE_SECONDS = 0.3


class Run:
    """Methods report each better plan here at once, so that a run can end at any moment."""

    def __init__(
        self,
        task: Task,
        options: Options,
        on_progress: Callable[[Progress], None] | None = None,
        started: float | None = None,
    ) -> None:
        self.task = task
        self.options = options
        self.given: tuple[Operator, ...] = ()
        objective: Objective = OBJECTIVES[options.objective].load()
        durations = options.durations if objective.needs_durations else ()
        self.objective = replace(objective, durations=durations)
        self.variant = PUBLISHED if options.as_published else EXTENDED
        self.phases: list[Phase] = []
        self.improvements: list[Progress] = []
        self.notes: list[str] = []
        self.optimal: bool | None = None
        self.ground: Ground | None = None
        self.on_keep: Callable[[Level], None] | None = None
        self._on_progress = on_progress
        self._started = time.monotonic() if started is None else started
        self._phase = ""
        self._best: Level | BlockPlan
        limit = math.inf if options.time_limit is None else options.time_limit
        self.stop = Stop(limit - self.seconds)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def overdue(self) -> bool:
        """Whether even the short passes that finish a plan must now be left out."""
        return self.stop.seconds_left() < -GRACE_SECONDS

    @property
    def plan(self) -> BlockPlan:
        """The best plan so far."""
        return self._best if isinstance(self._best, BlockPlan) else self._best.plan

    @property
    def level(self) -> Level:
        """The best plan so far, in the form that the methods work on."""
        return self._as_level(self._best)

    def enter(self, plan: BlockPlan | Sequence[Operator]) -> Level:
        return enter(self.task, self.task.initial, plan, self.objective)

    def ground_level(self, with_spares: bool = True) -> Level:
        """The best plan so far, in a workspace that has the task's other operators too."""
        level = enter(
            self.task,
            self.task.initial,
            self.plan,
            self.objective,
            self.stop,
            with_spares=with_spares,
        )
        space = level.workspace
        self.ground = Ground(len(space.problem), space.problem.facts)
        if space.encoding.limit:
            self.note(f"substitution was limited: {space.encoding.limit}")
        return level

    def has_given_steps(self, level: Level) -> bool:
        return Counter(map(str, level.sequence())) == Counter(map(str, self.given))

    def keep(self, found: Level | BlockPlan) -> None:
        """Make `found` the best plan, if the objective allows it. A BlockPlan has no blocks."""
        cost = found.cost if isinstance(found, BlockPlan) else found.exact_cost
        last = self.improvements[-1] if self.improvements else None
        if last is None:
            self._first = found
        elif self._exceeds_input(found):
            return
        self._best = found
        if self.on_keep:
            self.on_keep(self.level)
        if last is None or (last.flex, last.cost) != (found.flex, cost):
            self.improvements.append(Progress(self._phase, found.flex, cost, self.seconds))
            self.report()

    def _exceeds_input(self, found: Level | BlockPlan) -> bool:
        lead = self.objective.lead
        if lead is None or not self.objective.never_above_input:
            return False
        return lead(self._as_level(found)) > lead(self._as_level(self._first))

    def _as_level(self, plan: Level | BlockPlan) -> Level:
        return plan if isinstance(plan, Level) else self.enter(plan)

    def offer(self, found: Level) -> None:
        """Keep `found`, unless it costs more than the input or an earlier plan was better."""
        lead, _ = self.objective.rank(self.level)
        best = lead, -self._best.flex  # a MaxSAT plan can have more flex than its level
        if found.exact_cost <= self.improvements[0].cost and self.objective.rank(found) <= best:
            self.keep(found)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Record the time that the body takes, and the best plan when it ends or is cut short."""
        self._phase, began = name, self.seconds
        self.report()
        try:
            yield
        finally:
            if self.improvements:
                best = self.improvements[-1]
                self.phases.append(Phase(name, best.flex, best.cost, self.seconds - began))

    def report(self) -> None:
        if self._on_progress and self.improvements:
            best = self.improvements[-1]
            self._on_progress(Progress(self._phase, best.flex, best.cost, self.seconds))
