"""Each kind of reduction, from a level to a level."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from planflex.engine.level import Level
from planflex.methods.reduce import elimination
from planflex.methods.reduce.blocks import block_spans, unjustified, with_stand_in
from planflex.methods.reduce.budget import Budget
from planflex.methods.reduce.cheapest import cheapest_subsequence
from planflex.methods.reduce.elimination import Subsequence
from planflex.methods.reduce.landmarks import Landmarks
from planflex.methods.reduce.rebuild import in_same_blocks, without
from planflex.methods.reduce.replay import Replay
from planflex.methods.run import Run
from planflex.methods.table import METHODS
from planflex.model.operator import Cost
from planflex.support.spelling import option

LANDMARK_WORK = 2_000_000
QUICK_WORK = 10_000_000
MINIMAL_WORK = 20_000_000
"""The limits where there is no time limit."""

GRACE_SECONDS = 0.5
"""What a reduction gets even if the method before it used up the time limit."""

_REBUILDING_WORK = 100
"""For each step of a level that is made and read anew."""

_ATOMS_PER_WORK = 700
"""A step takes longer to simulate where states are large."""


class QuickReduction(NamedTuple):
    """A way to find `redundant` steps. Where there are none, a part may stand in for another."""

    name: str
    redundant: Callable[[Reducer, Level, Budget], set[int]]
    takes_stand_ins: bool = True

    def apply(self, reducer: Reducer) -> None:
        if not reducer.shrink(self, reducer.given):
            reducer.note_untried(self.name)


def _inverse_pairs(reducer: Reducer, level: Level, budget: Budget) -> set[int]:
    return elimination.remove_inverse_pairs(reducer.subsequence(level, budget))


def _unjustified(reducer: Reducer, level: Level, _: Budget) -> set[int]:
    return unjustified(level, inner=reducer.run.variant.works_inside_blocks)


def _first_to_last(reducer: Reducer, level: Level, budget: Budget) -> set[int]:
    blocks = list(block_spans(level.parts))
    return elimination.justify_greedily(reducer.subsequence(level, budget), blocks)


def _dearest_first(reducer: Reducer, level: Level, budget: Budget) -> set[int]:
    return elimination.eliminate_dearest_first(reducer.subsequence(level, budget))


INVERSE = QuickReduction("inverse", _inverse_pairs, takes_stand_ins=False)
BACKWARD = QuickReduction("backward", _unjustified)
GREEDY = QuickReduction("greedy", _first_to_last)
GAE = QuickReduction("gae", _dearest_first)
QUICK_REDUCTIONS = (GREEDY, GAE, BACKWARD, INVERSE)


class Reducer:
    """Hands the run each plan that is cheaper, or as cheap and shorter, than the best so far."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.given = self.best = run.level
        self._start_grace()
        self._landmarks = self._find_landmarks(self.given)
        self._start_grace()  # or slow landmarks would leave no time to remove anything
        self._most_removed: set[int] = set()

    def minimise(self) -> None:
        """Search for the cheapest subsequence, with the best quick reduction as the bound."""
        finished = [self.shrink(reduction, self.given) for reduction in QUICK_REDUCTIONS]
        budget = self._budget(MINIMAL_WORK // (1 + self._landmarks.replay.atoms // _ATOMS_PER_WORK))
        known = self._most_removed
        removed = cheapest_subsequence(self._landmarks, known, budget)
        if removed != known:
            finished.append(self.shrink(GREEDY, self._offer(self._without(self.given, removed))))
        if budget.ran_out:
            limit = "the time limit" if self.run.stop.due() else "its limit of work"
            asked = option("reduce", "minimal")
            self.run.note(f"{asked} reached {limit}: a cheaper subsequence may exist")
        elif not all(finished):
            self.note_untried("minimal")
        if self.run.optimal is None:
            self.run.optimal = not budget.ran_out

    def note_untried(self, name: str) -> None:
        self.run.note(f"{option('reduce', name)} reached its limit before it had tried every step")

    def shrink(self, reduction: QuickReduction, level: Level) -> bool:
        """Reduce until nothing more goes. Says whether the budget was enough for that."""
        budget = self._budget(QUICK_WORK)
        while not budget.is_spent() and (smaller := self._smaller(reduction, level, budget)):
            level = self._offer(smaller)
        return not budget.ran_out

    def subsequence(self, level: Level, budget: Budget) -> Subsequence:
        landmarks = self._landmarks if level is self.given else self._find_landmarks(level)
        return Subsequence(landmarks, budget)

    def _smaller(self, reduction: QuickReduction, level: Level, budget: Budget) -> Level | None:
        budget.spend(_REBUILDING_WORK * level.steps)
        if removed := reduction.redundant(self, level, budget):
            if level is self.given:
                self._most_removed = max(
                    self._most_removed, removed, key=self._landmarks.replay.weight
                )
            return self._without(level, removed)
        # A stand-in may have to move, and EOG promises the input's order.
        if not reduction.takes_stand_ins or METHODS[self.run.options.method].keeps_sequence:
            return None
        return with_stand_in(level, budget)

    def _without(self, level: Level, removed: set[int]) -> Level:
        kept = None if self.run.variant.dissolves_blocks else in_same_blocks(level, removed)
        return without(level, removed) if kept is None else kept

    def _offer(self, level: Level) -> Level:
        if _size(level) < _size(self.best):
            self.best = level
            self.run.keep(level)
        return level

    def _find_landmarks(self, level: Level) -> Landmarks:
        replay = Replay(self.run.task, level.sequence())
        return Landmarks(replay, Budget(LANDMARK_WORK, self._overdue))

    def _budget(self, work: int) -> Budget:
        return Budget(work if self.run.options.time_limit is None else math.inf, self._overdue)

    def _start_grace(self) -> None:
        self._grace_ends = time.monotonic() + GRACE_SECONDS

    def _overdue(self) -> bool:
        return self.run.stop.due() and time.monotonic() > self._grace_ends


def _size(level: Level) -> tuple[Cost, int]:
    return level.exact_cost, level.steps
