"""The blocks that the search starts from."""

from collections.abc import Iterator

from planflex.engine.level import Level
from planflex.engine.nesting import nestings
from planflex.methods.anneal import recipes
from planflex.methods.fibs.block_deordering import deorderings
from planflex.methods.run import Run


def first_blocks(flat: Level, run: Run, deordering_work: int) -> Iterator[Level]:
    """Levels with ever fewer ordered pairs. Block deordering gets only so far into a long plan."""
    deordered = flat
    if flat.steps <= recipes.LONGEST_WHOLE:
        for deordered in deorderings(flat, run.stop.due, deordering_work):
            yield deordered
    for nested in nestings(flat, run.options.seed, run.stop):
        if nested.ordered_pairs < deordered.ordered_pairs:
            yield nested
