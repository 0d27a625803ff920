"""Dissolves the blocks that buy nothing, since a block also forbids interleaving."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from planflex.engine.level import Level
from planflex.engine.part import Part
from planflex.engine.scratch import Scratch
from planflex.engine.stop import never
from planflex.engine.workspace import Workspace
from planflex.methods.run import Run


def prune(level: Level, stopped: Callable[[], bool] = never) -> Level:
    """A level that is no worse, and in which dissolving any one block would make it worse."""
    space, scratch = level.workspace, Scratch(level.workspace)
    blocks = sum(1 for _ in _block_paths(level.parts))
    needed = 0  # blocks in a row that had to stay
    while needed < blocks:
        for path in _block_paths(level.parts):
            if needed == blocks or stopped():
                return level
            parts = _dissolved(space, level.parts, path)
            flatter = level.with_parts(parts) if parts else None
            if flatter and not space.objective.prefers(level, flatter):
                level, blocks, needed = flatter, blocks - 1, 0
            else:
                needed += 1
            level = scratch.keep_only(level)
    return level


def finish(level: Level, run: Run) -> Level:
    """The level as a method hands it over."""
    return prune(level, run.overdue) if run.variant.dissolves_blocks else level


def _block_paths(parts: Sequence[Part]) -> Iterator[tuple[int, ...]]:
    """The positions that lead to each block, inner blocks first.

    They count from the end, so that dissolving a block leaves the paths after its own as they are.
    """
    for position, part in enumerate(parts, start=-len(parts)):
        if part.children:
            yield from ((position, *path) for path in _block_paths(part.children))
            yield (position,)


def _dissolved(space: Workspace, parts: Sequence[Part], path: tuple[int, ...]) -> list[Part] | None:
    position, part = len(parts) + path[0], parts[path[0]]
    instead: Sequence[Part] = part.children
    if len(path) > 1:
        children = _dissolved(space, part.children, path[1:])
        block = space.like(part, children) if children else None
        if block is None:
            return None
        instead = [block]
    return [*parts[:position], *instead, *parts[position + 1 :]]
