"""The blocks that the search starts from."""

from collections.abc import Iterator

from planflex.engine.level import Level
from planflex.engine.nesting import nestings
from planflex.methods.anneal import recipes
from planflex.methods.fibs.block_deordering import deorderings
from planflex.methods.lean import lean
from planflex.methods.run import Run

_SEEDS_A_RUN = 5


def first_blocks(flat: Level, run: Run, deordering_work: int) -> Iterator[Level]:
    """Levels with ever fewer ordered pairs. Block deordering gets only so far into a long plan."""
    deordered = flat
    if flat.steps <= recipes.LONGEST_WHOLE:
        for deordered in deorderings(flat, run.stop.due, deordering_work):
            yield deordered
    for nested in nestings(flat, run.options.seed * _SEEDS_A_RUN, run.stop):
        if nested.ordered_pairs < deordered.ordered_pairs:
            yield nested


def other_starts(flat: Level, run: Run) -> Iterator[Level]:
    """Plans with other blocks than the first, and without the idle steps if those may go.

    Idle steps add flex, and the first change of steps loses them all. A climb that sets out with
    them seldom gets past that loss.
    """
    leaner = flat if run.options.keep_actions else lean(flat)
    if not run.options.no_blocks:
        for number, level in enumerate((flat, leaner, flat, leaner), start=1):
            seed = run.options.seed * _SEEDS_A_RUN + number
            yield next(nestings(level, seed, run.stop), level)
    yield leaner
