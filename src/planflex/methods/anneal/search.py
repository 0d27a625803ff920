"""Which plan each round of annealing starts from, and when the rounds end.

A *leg* is a run of short rounds, each from the best plan of the one before. Where a climb ends up
is mostly settled in its first legs, and by luck. So several climbs compete, and only the better
ones go on.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from itertools import cycle, islice
from typing import NamedTuple, TypeAlias

from planflex.engine.annealers import Annealers, Found
from planflex.engine.excerpt import Excerpt
from planflex.engine.level import Level
from planflex.engine.objective import Recipe
from planflex.engine.stop import Stop
from planflex.engine.workspace import Workspace
from planflex.methods.anneal.recipes import FOR_UNDOING, shares
from planflex.methods.run import Run


class Heat(NamedTuple):
    climbs: int
    """How many of the best take part. Climbs that are level with each other count as one."""
    legs: int
    """The most that each gets."""
    patience: int
    """It ends sooner after so many legs in a row that gain nothing."""


HEATS = (Heat(6, 1, 1), Heat(3, 2, 1), Heat(2, 3, 2), Heat(1, 10, 2))
LEGS_IN_THE_EFFORT = 12
ROUNDS_A_LEG = 8

CONTESTS_WITHOUT_GAIN = 3
"""So many in a row end a search that has time left."""
CONTEST_GROWTH = 1.5

UNDOING_ROUNDS = 8

UNDOING_GRACE_SECONDS = 0.15
"""What undoing gets even if the search used up the time limit."""

_SEED_SPACING = 1009
"""More than there can be jobs, so that no two seeds share an annealer."""

_Leg: TypeAlias = Callable[[Found], Found]


class Search:
    """One annealer for each job. They share their best plan after each round, and only then.

    Its plans cost no more than the one that it starts from. Only the operators `given` may include
    idle ones.
    """

    def __init__(
        self, run: Run, space: Workspace, threads: Executor | None, excerpt: Excerpt | None = None
    ) -> None:
        self._run = run
        self._jobs = run.options.jobs
        seeds = [(run.options.seed * _SEED_SPACING + job) % 2**64 for job in range(self._jobs)]
        self._annealers = Annealers(space, seeds, threads, excerpt)

    def climb(
        self, start: Level, recipes: Sequence[Recipe], work: int, given: Sequence[int]
    ) -> Level:
        """The best plan of one round for each recipe, or `start` itself."""
        self._annealers.set_out(start, given)
        first = self._annealers.found(start)
        best = self._rounds(first, iter(recipes), len(recipes), work, self._run.stop)
        return self._annealers.level(best) if best.rank < first.rank else start

    def contest(
        self,
        starts: Sequence[Level],
        recipes: Sequence[Recipe],
        work: int,
        given: Sequence[int],
        until: Stop | None = None,
    ) -> Iterator[Level]:
        """Ever better levels than the first of `starts`.

        It takes less than `work` where the climbs agree, and up to twice as much where they keep
        gaining. With `until`, ever longer contests follow till then, or till they gain nothing.
        """
        stop, recipe = until or self._run.stop, cycle(recipes)
        self._annealers.set_out(starts[0], given)
        entrants = [self._annealers.found(start) for start in starts]
        best = entrants[0]
        leg_work, rounds = work // LEGS_IN_THE_EFFORT, ROUNDS_A_LEG

        def leg(start: Found) -> Found:
            return self._rounds(start, recipe, rounds, leg_work, stop)

        def climbs() -> Iterator[Found]:
            yield from _heats(entrants, leg)
            if until:
                yield from _legs(best, HEATS[-1], leg)

        in_vain = 0
        while in_vain < CONTESTS_WITHOUT_GAIN:
            before = best
            for found in climbs():
                if found.rank < best.rank:
                    best = found
                    yield self._annealers.level(best)
                if stop.due():
                    return
            if until is None:
                return
            in_vain = 0 if best.beats(before) else in_vain + 1
            leg_work, rounds = int(leg_work * CONTEST_GROWTH), int(rounds * CONTEST_GROWTH)

    def closest(self, starts: Sequence[Level], original: Sequence[int], work: int) -> Level:
        """A plan as good as the best of `starts`, with as few changes to `original` as found."""
        stop = Stop(self._run.stop.seconds_left() + UNDOING_GRACE_SECONDS)
        self._annealers.set_out(starts[0], original, original)
        best = min(map(self._annealers.found, starts))
        best = self._rounds(best, cycle(FOR_UNDOING), UNDOING_ROUNDS, work, stop)
        return self._annealers.level(best)

    def _rounds(
        self, best: Found, recipes: Iterator[Recipe], rounds: int, work: int, stop: Stop
    ) -> Found:
        """The jobs share the rounds if there are enough, and otherwise the work of one."""
        turns = max(1, rounds // self._jobs)
        length = work // (turns * self._jobs) + 1
        for recipe in islice(recipes, turns):
            if stop.due():
                break
            moves = shares(recipe, self._run.options)
            best = self._annealers.anneal(best, recipe, moves, length, stop, self._run.report)
        return best


def _heats(entrants: Sequence[Found], leg: _Leg) -> Iterator[Found]:
    """Where each leg of one contest ends."""
    climbs = list(islice(cycle(entrants), HEATS[0].climbs))
    for heat in HEATS:
        tops = []
        for top in climbs[: heat.climbs]:
            for top in _legs(top, heat, leg):
                yield top
            tops.append(top)
        climbs = _distinct(sorted(tops))


def _legs(top: Found, heat: Heat, leg: _Leg) -> Iterator[Found]:
    in_vain = 0
    for _ in range(heat.legs):
        before, top = top, leg(top)
        yield top
        in_vain = 0 if top.beats(before) else in_vain + 1
        if in_vain == heat.patience:
            return


def _distinct(best_first: Sequence[Found]) -> list[Found]:
    kept = [best_first[0]]
    for found in best_first:
        if kept[-1].beats(found):
            kept.append(found)
    return kept
