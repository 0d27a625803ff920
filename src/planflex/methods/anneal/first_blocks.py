"""The blocks that the search starts from."""

from collections.abc import Iterator

from planflex.engine.level import Level
from planflex.engine.nesting import nestings
from planflex.methods.anneal import recipes
from planflex.methods.fibs.block_deordering import deorderings
from planflex.methods.run import Run


def first_blocks(flat: Level, run: Run, deordering_work: int) -> Iterator[Level]:
    """Levels with ever fewer ordered pairs. Block deordering gets only so far into a long plan."""
    if flat.steps > recipes.LONGEST_WHOLE:
        return nestings(flat, run.options.seed, run.stop)
    return deorderings(flat, run.stop.due, deordering_work)
