"""Searches each independent piece of a long plan as if it were the whole task."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from typing import TypeAlias

from planflex.engine.excerpt import Excerpt
from planflex.engine.level import Level
from planflex.engine.objective import Recipe
from planflex.engine.part import ENTRY, Part, operators_in, steps_in
from planflex.engine.sketch import Renumbering
from planflex.methods.anneal import recipes
from planflex.methods.anneal.search import Search
from planflex.methods.anneal.start import first_blocks
from planflex.methods.pruning import prune
from planflex.methods.run import Run

WORK_A_STEP = 800_000
"""The least effort, however long the plan."""
WORK_A_DERIVED_PART = 300
"""The search's work that takes as long as one unit of block deordering's."""
JOINS = 8
"""How often the pieces are put together on the way, for a run that is cut short."""


def independent_pieces(level: Level) -> list[list[Part]]:
    """The parts in groups between which nothing is ordered, whichever group runs first."""
    leader = list(range(len(level.parts)))

    def find(position: int) -> int:
        while leader[position] != position:
            leader[position] = leader[leader[position]]
            position = leader[position]
        return position

    consumers = {
        fact: consumer
        for producer, fact, consumer in level.links
        if producer != ENTRY and consumer < len(leader)
    }
    could_supply = [
        (position, consumers[fact])
        for position, part in enumerate(level.parts)
        for fact in part.makes
        if fact in consumers
    ]
    for first, second in (*level.order, *could_supply):
        leader[find(second)] = find(first)
    pieces: dict[int, list[Part]] = {}
    for position, part in enumerate(level.parts):
        pieces.setdefault(find(position), []).append(part)
    return list(pieces.values())


def is_in_pieces(level: Level) -> bool:
    """Whether no piece holds most of the steps. An excerpt has no gauges."""
    if level.workspace.problem.gauges:
        return False
    return 2 * max(map(steps_in, independent_pieces(level)), default=0) <= level.steps


_Kind: TypeAlias = tuple[Excerpt, dict[int, Renumbering]]
"""One piece's excerpt, and by their places the numbers of all the pieces that are like it."""


class Pieces:
    """The pieces of a plan. Those that differ only in names are of one kind, and share a search."""

    def __init__(self, level: Level, run: Run, threads: Executor | None) -> None:
        self._level, self._run, self._threads = level, run, threads
        self._pieces = independent_pieces(level)
        self.all_short = max(map(steps_in, self._pieces), default=0) <= recipes.LONGEST_WHOLE

    def improvements(self, same_steps: bool) -> Iterator[Level]:
        level, pieces, kinds = self._level, list(self._pieces), self._kinds()
        efforts = [recipes.default_work(steps_in(pieces[min(copies)])) for _, copies in kinds]
        budget = min(
            sum(efforts), max(recipes.default_work(level.steps), WORK_A_STEP * level.steps)
        )
        needed: set[int] = set()
        broken: set[int] = set()
        for number, (excerpt, copies) in enumerate(kinds):
            if self._run.stop.due():
                break
            if number > 0 and number % (len(kinds) // JOINS + 1) == 0:
                yield from self._joined(pieces)
            alone = excerpt.alone()
            if alone is None:
                continue
            best = self._best(alone, excerpt, efforts[number] * budget // sum(efforts), same_steps)
            for place, numbers in copies.items():
                parts = excerpt.copied(best.parts, numbers)
                needs = {fact for part in parts for fact in part.needs}
                breaks = {fact for part in parts for fact in part.breaks}
                if not (needs & broken or breaks & needed):  # two pieces may reach for one spare
                    pieces[place] = parts
                    needed |= needs
                    broken |= breaks
        yield from self._joined(pieces)

    def _joined(self, pieces: Iterable[Sequence[Part]]) -> Iterator[Level]:
        if joined := self._level.with_parts(part for piece in pieces for part in piece):
            yield joined

    def _kinds(self) -> list[_Kind]:
        everything = operators_in(part for piece in self._pieces for part in piece)
        kinds: dict[object, _Kind] = {}
        end = 0
        for place, piece in enumerate(self._pieces):
            start, end = end, end + steps_in(piece)
            if end - start > 1 and not self._run.stop.due():
                others = everything[:start] + everything[end:]
                excerpt = Excerpt(self._level.workspace, piece, others)
                _, copies = kinds.setdefault(excerpt.kind, (excerpt, {}))
                copies[place] = excerpt.outward
        return list(kinds.values())

    def _best(self, alone: Level, excerpt: Excerpt, work: int, same_steps: bool) -> Level:
        run, levels = self._run, [alone]
        if not run.options.no_blocks:
            deordering = min(recipes.DEORDERING_WORK, work // WORK_A_DERIVED_PART)
            levels += first_blocks(alone, run, deordering)
        kinds: Sequence[Recipe] = recipes.FOR_FLEX
        if same_steps or alone.steps > recipes.LONGEST_WHOLE:
            kinds, work = recipes.SAME_STEPS, work // 2
        search = Search(run, alone.workspace, self._threads, excerpt)
        levels += search.contest([levels[-1], alone], kinds, work, alone.operators())
        return prune(levels[-1], run.overdue)
