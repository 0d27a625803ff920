"""Brackets a plan from the top down, around the facts that it keeps returning to."""

from collections.abc import Iterator

from planflex.engine import kernel
from planflex.engine.level import Level
from planflex.engine.sketch import in_place_of, sketch_of

PASSES = 3
WORK_A_STEP = 100_000
MOST_WORK = 200_000_000
"""Of one pass."""


def nestings(level: Level, seed: int, stop: kernel.Stop) -> Iterator[Level]:
    """Levels of the same steps, with ever fewer ordered pairs."""
    nester = kernel.Nester(level.workspace.problem, seed % 2**64)
    work = min(WORK_A_STEP * level.steps, MOST_WORK)
    for _ in range(PASSES):
        sketch = nester.nested(level.context, list(sketch_of(level.parts)), work, stop)
        nested = in_place_of(level, sketch)
        if nested.ordered_pairs >= level.ordered_pairs:
            return
        level = nested
        yield level
