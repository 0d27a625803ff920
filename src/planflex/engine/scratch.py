"""Gives back the memory of the blocks that were only tried. A workspace would keep them all."""

from planflex.engine.level import Level
from planflex.engine.sketch import in_place_of, sketch_of
from planflex.engine.workspace import Workspace

SPARE_BYTES = 32 * 2**20


class Scratch:
    """For a stretch of work that makes new parts only by `Workspace.like`, which caches none."""

    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._mark = space.builder.mark()
        self._full_at = space.builder.memory + SPARE_BYTES

    def keep_only(self, level: Level) -> Level:
        """The same plan. No other part that was made since the start may be used again."""
        builder = self._space.builder
        if builder.memory < self._full_at:
            return level
        builder.drop_since(self._mark)
        rebuilt = in_place_of(level, list(sketch_of(level.parts)))
        self._full_at = builder.memory + SPARE_BYTES
        return rebuilt
