"""Blocks as callers hold them."""

from collections.abc import Sequence
from dataclasses import dataclass

from planflex.execution.steps import NumberedStep
from planflex.model.block import Block


@dataclass(frozen=True)
class NumberedBlock:
    """Steps that a linearisation keeps together. No step that conflicts with them runs meanwhile.

    Attributes:
        index: Its place in `Result.blocks`, from 0. `planflex show` calls index 0 "block 1".
        steps: All the steps inside, those of inner blocks too, in a valid order.
        parent: The index of the block that holds it directly, or None if no block does.
    """

    index: int
    steps: tuple[NumberedStep, ...]
    parent: int | None


def numbered_blocks(root: Block, steps: Sequence[NumberedStep]) -> tuple[NumberedBlock, ...]:
    """The blocks within `root`, each before those that it holds."""
    _, *blocks = root.blocks()
    parents = {
        id(child): index
        for index, block in enumerate(blocks)
        for child in block.children
        if isinstance(child, Block)
    }
    return tuple(
        NumberedBlock(index, tuple(steps[step] for step in block.steps), parents.get(id(block)))
        for index, block in enumerate(blocks)
    )
