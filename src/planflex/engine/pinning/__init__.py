"""Pin each step of a valid sequence to the way it ran, so that methods can treat ADL as STRIPS."""

from collections.abc import Sequence

from planflex.engine.pinning.plain import is_plain, plainly_pinned
from planflex.model.block import BlockPlan
from planflex.model.operator import Operator
from planflex.model.task import Task

__all__ = ["is_plain", "pin"]


def pin(task: Task, operators: Sequence[Operator]) -> BlockPlan:
    """Pin a valid sequence with the facts that seem to order it least."""
    if is_plain(task, operators):
        return plainly_pinned(task, operators)
    from planflex.engine.pinning.pinner import Pinner

    pinned, _ = Pinner(task, operators).pin(frozenset())
    return pinned
