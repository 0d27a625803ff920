"""An anytime search: the solver takes turns on the whole formula and on neighbourhoods.

A core-guided solver has no plan to show until it has proved one optimal. So between its slices
of work, small formulae that free a few steps of the best plan are solved, to improve that plan.
Work is counted, not timed, so a search that ends has the same result on every run.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import cycle
from random import Random

from planflex.methods.maxsat import neighbourhoods
from planflex.methods.maxsat.bindings import Actions
from planflex.methods.maxsat.encoding import Encoding, Rules
from planflex.methods.maxsat.formula import FormulaTooLargeError
from planflex.methods.maxsat.solver import SLICE, solve
from planflex.model.block import BlockPlan
from planflex.model.task import Task

FIRST_SIZE = 5
NEIGHBOURHOOD_WORK = 2 * SLICE
EVERY_STEP = -1


def search(
    method: str, task: Task, plan: BlockPlan, seed: int, report: Callable[[BlockPlan], None]
) -> str | None:
    """Report better and better plans. Returns why the last is not proved optimal, if it is not.

    MRR rebinds the steps of the schemas that `task` has.
    """
    actions = Actions(task, plan) if task.schemas else None
    rules = Rules(plan, task.initial, method == "mclcp", actions)
    try:
        _Search(rules, method != "md", Random(seed), report).run()
    except FormulaTooLargeError:
        return "its formula is too large"
    return (
        "only the arguments nearest to the plan's were tried"
        if actions and not actions.complete
        else None
    )


class _Search:
    def __init__(
        self, rules: Rules, reorders: bool, chance: Random, report: Callable[[BlockPlan], None]
    ) -> None:
        self._rules, self._reorders, self._chance, self._report = rules, reorders, chance, report
        self._best, self._score = rules.given, rules.score(rules.given)
        pickers = neighbourhoods.window, neighbourhoods.sharing, neighbourhoods.scattered
        self._sizes = dict.fromkeys(pickers, float(FIRST_SIZE))
        self._pickers = cycle(pickers)
        self._credit = 0

    def run(self) -> None:
        """Ends when the best plan is proved optimal."""
        given = self._rules.given
        # A long plan's formula takes long to build, so its neighbourhoods have a turn first.
        self._explore(len(given.steps) ** 3 // 2 - SLICE)
        try:
            whole = Encoding(self._rules, given, EVERY_STEP if self._reorders else 0)
        except FormulaTooLargeError:
            while self._reorders:
                self._explore(SLICE)
            raise

        def pause(work: int, penalties: int) -> bool:
            if whole.settled + penalties < self._score:
                self._explore(work)
            return whole.settled + penalties < self._score

        if model := solve(whole.formula, pause):
            self._offer(whole.plan(model))

    def _explore(self, work: int) -> None:
        self._credit += work
        while self._reorders and self._credit > 0:
            picker = next(self._pickers)
            plan = neighbourhoods.relisted(self._best, self._chance)
            size = min(round(self._sizes[picker]), len(plan.steps))
            solved = self._solve_around(plan, picker(plan, size, self._chance))
            self._sizes[picker] = max(2.0, size * 1.15 + 0.5 if solved else size * 0.8)

    def _solve_around(self, plan: BlockPlan, free: int) -> bool:
        near = Encoding(self._rules, plan, free)
        allowed = self._credit - max(NEIGHBOURHOOD_WORK, 40 * len(near.formula.hard))

        def pause(work: int, _: int) -> bool:
            self._credit -= work
            return self._credit > allowed

        model = solve(near.formula, pause)
        if model:
            self._offer(near.plan(model))
        return bool(model)

    def _offer(self, plan: BlockPlan) -> None:
        """A plan that is just as good is taken too, as it has other neighbours."""
        score = self._rules.score(plan)
        if score < self._score:
            self._report(plan)
        if score <= self._score:
            self._best, self._score = plan, score
