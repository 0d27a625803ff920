"""Rounds of annealing: which plan each starts from, and when they end."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import count, cycle, islice

from planflex.engine.annealers import Annealers, Found
from planflex.engine.excerpt import Excerpt
from planflex.engine.level import Level
from planflex.engine.objective import Recipe
from planflex.engine.stop import Stop
from planflex.engine.workspace import Workspace
from planflex.methods.anneal.contest import Contest
from planflex.methods.anneal.recipes import FOR_UNDOING, shares
from planflex.methods.run import Run

LEGS_IN_THE_EFFORT = 12
ROUNDS_A_LEG = 8

MOST_CONTESTS = 2
"""Without a time limit. The second is held only if the first one's winner stands alone."""
MOST_WORK_TO_REPEAT = 600_000_000
"""A second contest of more would keep the user waiting too long."""
CONTESTS_WITHOUT_GAIN = 3
"""So many in a row end a search that has time left."""
CONTEST_GROWTH = 1.5

UNDOING_ROUNDS = 8

UNDOING_GRACE_SECONDS = 0.15
"""What undoing gets even if the search used up the time limit."""

_SEED_SPACING = 1009
"""More than there can be jobs, so that no two seeds share an annealer."""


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

        A contest takes less than `work` where its climbs agree, and up to twice as much where they
        keep gaining. With `until`, ever longer ones follow till then, or till they gain nothing.
        """
        stop, recipe = until or self._run.stop, cycle(recipes)
        self._annealers.set_out(starts[0], given)
        entrants = [self._annealers.found(start) for start in starts]
        best = entrants[0]
        leg_work, rounds = work // LEGS_IN_THE_EFFORT, ROUNDS_A_LEG

        def leg(start: Found) -> Found:
            return self._rounds(start, recipe, rounds, leg_work, stop)

        in_vain = 0
        for held in count(1):
            before, contest = best, Contest(entrants, leg, holder=best if held > 1 else None)
            for found in contest.legs():
                if found.rank < best.rank:
                    best = found
                    yield self._annealers.level(best)
                if stop.due():
                    return
            in_vain = 0 if best.beats(before) else in_vain + 1
            may_repeat = held < MOST_CONTESTS and work <= MOST_WORK_TO_REPEAT
            if until is None and (contest.is_confirmed or not may_repeat):
                return
            if in_vain == CONTESTS_WITHOUT_GAIN:
                return
            if held >= MOST_CONTESTS:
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
