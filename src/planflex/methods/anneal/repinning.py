"""Pins ADL steps anew, for the order and the blocks that the search ended with."""

from dataclasses import replace

from planflex.engine.level import Level
from planflex.engine.pinning import pin
from planflex.engine.pinning.search import repin
from planflex.methods.run import Run
from planflex.model.block import BlockPlan, in_sequence

TRIES = 15


def repinned(level: Level, run: Run) -> Level:
    """The same steps in the same blocks, under the pins that suit the objective best."""
    if run.stop.due():
        return level
    brackets = in_sequence(level.plan.root.children)

    def entered(pinned: BlockPlan) -> Level:
        return run.enter(replace(pinned, root=brackets))

    usual = pin(run.task, level.sequence())
    best = repin(run.task, usual, lambda p: run.objective.rank(entered(p)), TRIES, run.stop.due)
    return min(level, entered(best), key=run.objective.rank)
