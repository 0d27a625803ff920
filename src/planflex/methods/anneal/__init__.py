"""The default method: an anytime search over bracketed sequences."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import nullcontext
from fractions import Fraction
from itertools import cycle, islice

from planflex.engine.level import Level
from planflex.engine.nesting import nestings
from planflex.engine.objective import Opening, Recipe
from planflex.engine.pinning import is_plain
from planflex.engine.stop import Stop
from planflex.methods.anneal import recipes
from planflex.methods.anneal.pieces import Pieces, is_in_pieces
from planflex.methods.anneal.recipes import LONGEST_WHOLE
from planflex.methods.anneal.search import Search
from planflex.methods.anneal.start import first_blocks, other_starts
from planflex.methods.anneal.windows import sweep
from planflex.methods.lean import lean
from planflex.methods.pruning import prune
from planflex.methods.run import Run

WINDOW = 100
WINDOW_ROUNDS = 4
LEAST_SWEEPS = 2
SWEEP_GROWTH = Fraction(3, 2)

# Shares of the effort.
RESHAPING = Fraction(1, 8)
SWEEPING = Fraction(1, 8)
COOLING = Fraction(3, 8)
SWEEPING_FOR_LEAD = Fraction(3, 8)
WHOLE_AFTER_A_SWEEP = Fraction(1, 16)
UNDOING = Fraction(1, 12)
WITH_SPARES = Fraction(1, 3)


def anneal(run: Run) -> None:
    """Spare steps come last: among them from the start, the search misses plans that need none."""
    level = run.level if run.options.keep_actions else run.ground_level(with_spares=False)
    until = None if run.options.time_limit is None else run.stop
    spares_follow = level.workspace.encoding.lacks_spares
    jobs = run.options.jobs
    with ThreadPoolExecutor(jobs) if jobs > 1 else nullcontext() as threads:
        _Annealing(level, run, threads).run(None if spares_follow else until)
        if spares_follow and not run.stop.due():
            level = run.ground_level()
            if level.workspace.encoding.has_spares or until:
                _Annealing(level, run, threads).go_on(until)


class _Annealing:
    def __init__(self, level: Level, run: Run, threads: Executor | None) -> None:
        self._run = run
        self._level = self._first_as_good = level
        self._threads = threads
        self._search = Search(run, level.workspace, threads)
        self._work = int(recipes.default_work(level.steps) * run.objective.effort)
        self._has_given_steps = run.has_given_steps(level)
        self._may_idle = level.operators() if self._has_given_steps else []

    def run(self, until: Stop | None) -> None:
        run = self._run
        if not self._has_given_steps:
            run.keep(lean(self._level))
        if run.objective.opening:
            with run.phase(run.objective.name):
                self._open(run.objective.opening)
        flat = self._level
        if not run.options.no_blocks:
            with run.phase("bd"):
                self._deorder(flat)
        if flat.steps > LONGEST_WHOLE and not run.stop.due() and is_in_pieces(flat):
            with run.phase("pieces"):
                finished = self._climb_in_pieces(flat)
                if finished and until is None and not self._needs_pins():
                    self._undo_needless_changes()
                    return
        with run.phase("search"):
            if self._level.steps <= LONGEST_WHOLE:
                self._climb(self._starts(flat), recipes.FOR_FLEX, self._work, until)
            else:
                self._round(recipes.SAME_STEPS, int(self._work * RESHAPING))
                self._climb_a_long_plan(until)
            self._finish()

    def go_on(self, until: Stop | None) -> None:
        """A shorter search from a finished plan, which stays unless it is beaten."""
        run, finished = self._run, self._run.level
        self._work = int(self._work * WITH_SPARES)
        with run.phase("spares"):
            if run.objective.opening:
                self._open(run.objective.opening)
            if self._level.steps <= LONGEST_WHOLE:
                self._climb([self._level], recipes.FOR_FLEX, self._work, until)
            else:
                self._climb_a_long_plan(until)
            if (
                run.objective.prefers(run.level, finished)
                or run.level.exact_cost < finished.exact_cost
            ):
                self._finish()
            elif run.level is not finished:
                run.keep(finished)

    def _open(self, opening: Opening) -> None:
        """Search for the objective's lead, with its share of the effort or of the time."""
        run, work = self._run, int(self._work * opening.share)
        until = None
        if run.options.time_limit is not None:
            until = Stop(run.stop.seconds_left() * opening.share)
        if self._level.steps <= LONGEST_WHOLE:
            self._climb([self._level], opening.recipes, work, until)
        else:
            self._climb_for_lead_in_windows(opening, work, until)
        self._work = int(self._work * (1 - opening.share))

    def _deorder(self, flat: Level) -> None:
        run, deordered = self._run, flat
        for deordered in first_blocks(flat, run, recipes.DEORDERING_WORK):
            self._take([deordered])
        if run.objective.prefers(self._level, deordered):  # some of its blocks do harm
            self._take([prune(deordered, run.stop.due)])

    def _starts(self, flat: Level) -> list[Level]:
        """The best plan so far, and others that lead the search elsewhere."""
        others = other_starts(flat, self._run)
        return [self._level, *filter(self._can_go_on_from, others)]

    def _finish(self) -> None:
        self._undo_needless_changes()
        if self._needs_pins():
            from planflex.methods.anneal.repinning import repinned

            self._offer(repinned(self._run.level, self._run))
        self._offer(prune(self._run.level, self._run.overdue))

    def _climb_in_pieces(self, flat: Level) -> bool:
        """Returns whether that gave the best plan, with no piece too long for a whole search."""
        run, finished = self._run, False
        # If one piece changes its steps, all lose their idle ones. So they must decide together.
        tries = [(flat, True)]
        if not run.options.keep_actions:
            leaner = lean(flat)
            tries = [(flat, False)] if leaner is flat else [(flat, True), (leaner, False)]
        for start, same_steps in tries:
            if run.stop.due():
                break
            pieces = Pieces(start, run, self._threads)
            for found in map(self._honest, pieces.improvements(same_steps)):
                run.offer(found)
                if run.level is found and found.workspace is flat.workspace:
                    self._level, finished = found, pieces.all_short
        return finished

    def _undo_needless_changes(self) -> None:
        run, best = self._run, self._run.level
        if run.has_given_steps(best):
            return
        space = best.workspace
        starts = [start for start in (best, self._first_as_good) if start.workspace is space]
        work = int(recipes.default_work(best.steps) * UNDOING)
        search = Search(run, space, self._threads)
        closest = search.closest(starts, space.encoding.numbers(run.given), work)
        self._offer(prune(closest, run.overdue))

    def _needs_pins(self) -> bool:
        task = self._run.task
        return not task.is_numeric and not is_plain(task, self._run.level.sequence())

    def _round(self, kinds: Sequence[Recipe], work: int) -> None:
        self._take([self._search.climb(self._level, kinds[:1], work, self._may_idle)])

    def _climb(
        self, starts: list[Level], kinds: Sequence[Recipe], work: int, until: Stop | None
    ) -> None:
        self._take(self._search.contest(starts, kinds, work, self._may_idle, until))

    def _climb_for_lead_in_windows(self, opening: Opening, effort: int, until: Stop | None) -> None:
        kinds = opening.recipes
        whole = kinds if kinds[0].opening else recipes.SAME_STEPS
        for _ in self._sweeps(kinds, int(effort * SWEEPING_FOR_LEAD), until):
            self._round(whole, int(effort * WHOLE_AFTER_A_SWEEP))

    def _climb_a_long_plan(self, until: Stop | None) -> None:
        """Windows cut detours cheaply. But most pairs lie between them, so the whole gets more."""
        run, coolings = self._run, cycle(recipes.FOR_LONG_PLANS)
        sweeps = self._sweeps(recipes.FOR_FLEX, int(self._work * SWEEPING), until)
        for turn, growth in enumerate(sweeps, start=1):
            self._round([next(coolings)], int(self._work * COOLING * growth))
            self._round(recipes.SAME_STEPS, int(self._work * WHOLE_AFTER_A_SWEEP))
            if not run.options.no_blocks:
                seed = run.options.seed + turn
                self._take(islice(nestings(self._level, seed, run.stop), 1))

    def _sweeps(self, kinds: Sequence[Recipe], work: int, until: Stop | None) -> Iterator[Fraction]:
        """Sweep the plan twice, and `until` then for as long as that gains.

        After each sweep it yields by how much the work has grown, for the caller to take a turn.
        """
        stop, growth = until or self._run.stop, Fraction(1)

        def improve(window: Level) -> Level:
            share = int(work * growth) * window.steps // self._level.steps
            rounds = list(islice(cycle(kinds), WINDOW_ROUNDS))
            return self._search.climb(window, rounds, share, window.operators())

        sweeps, gained = 0, True
        while sweeps < LEAST_SWEEPS or (gained and until and not until.due()):
            before = self._level
            first_window = WINDOW // 2 if sweeps % 2 else WINDOW  # so that the cuts alternate
            for level in sweep(self._level, WINDOW, first_window, improve, stop):
                self._level = level
            self._take([self._honest(self._level)])
            yield growth
            sweeps += 1
            gained = self._run.objective.prefers(self._level, before)
            if sweeps >= LEAST_SWEEPS:
                growth *= SWEEP_GROWTH

    def _take(self, levels: Iterable[Level]) -> None:
        for level in levels:
            if self._can_go_on_from(level):
                self._level = level
            self._offer(level)

    def _can_go_on_from(self, level: Level) -> bool:
        """Whether the kernel knows its operators, and its lead is no worse."""
        if level.workspace is not self._level.workspace:
            return False
        lead = self._run.objective.lead
        return lead is None or lead(level) <= lead(self._level)

    def _offer(self, level: Level) -> None:
        before = self._run.level
        self._run.offer(self._honest(level))
        best = self._run.level
        if self._run.objective.prefers(best, before) or best.cost != before.cost:
            self._first_as_good = best

    def _honest(self, level: Level) -> Level:
        """Idle steps may stay only as long as the steps are the given ones."""
        return level if self._run.has_given_steps(level) else lean(level)
