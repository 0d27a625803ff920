"""Brackets a plan from the top down, around the facts that it keeps returning to."""

from collections.abc import Iterator

from planflex.engine import kernel
from planflex.engine.level import Level
from planflex.engine.sketch import parts_of, sketch_of

PASSES = 3
WORK_A_STEP = 100_000
MOST_WORK = 200_000_000
"""Of one pass."""


def nestings(level: Level, seed: int, stop: kernel.Stop) -> Iterator[Level]:
    """Levels of the same steps, with ever fewer ordered pairs."""
    space = level.workspace
    nester = kernel.Nester(space.problem, seed % 2**64)
    work = min(WORK_A_STEP * level.steps, MOST_WORK)
    for _ in range(PASSES):
        sketch = nester.nested(level.context, list(sketch_of(level.parts)), work, stop)
        nested = level.with_parts(parts_of(sketch, space))
        assert nested, "the kernel keeps only valid plans"
        if nested.ordered_pairs >= level.ordered_pairs:
            return
        level = nested
        yield level
