"""Block plans: steps in a tree of partially ordered blocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from planflex.model.frozen import frozen
from planflex.model.logic import Fact
from planflex.model.operator import Cost, Step

MOST_DENSE = 20_000
"""Up to so many siblings, their order is kept with a bit for each pair."""


def bits(mask: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def has_bit(mask: int, position: int) -> bool:
    return (mask >> position) & 1 == 1


@frozen()
class Block:
    """Children that a linearisation keeps together: step numbers and smaller blocks.

    `order` holds pairs of positions in `children`, and in each pair the first is the smaller.
    """

    children: tuple[int | Block, ...]
    order: tuple[tuple[int, int], ...]

    @cached_property
    def steps(self) -> tuple[int, ...]:
        """The numbers of all steps inside, in an order that the block allows."""
        return tuple(step for child in self.children for step in steps_of(child))

    @cached_property
    def before(self) -> Sequence[int]:
        """For each child, the siblings that must precede it, as a bit mask."""
        return _closure(len(self.children), sorted(self.order))

    @cached_property
    def after(self) -> Sequence[int]:
        """For each child, the siblings that must follow it, as a bit mask."""
        backwards = [(second, first) for first, second in sorted(self.order, reverse=True)]
        return _closure(len(self.children), backwards)

    @cached_property
    def ordered_pairs(self) -> int:
        """How many pairs of the steps inside run in the same order in every linearisation."""
        sizes = [len(steps_of(child)) for child in self.children]
        larger = sum(1 << position for position, size in enumerate(sizes) if size != 1)
        pairs = sum(child.ordered_pairs for child in self.children if isinstance(child, Block))
        for size, earlier in zip(sizes, self.before, strict=True):
            # Counting bits takes each child for one step, so only the larger ones need a visit.
            uncounted = sum(sizes[position] - 1 for position in bits(earlier & larger))
            pairs += size * (earlier.bit_count() + uncounted)
        return pairs

    @property
    def is_sequence(self) -> bool:
        """Whether the order is that of `in_sequence`."""
        return self.order == in_sequence(self.children).order

    def blocks(self) -> Iterator[Block]:
        """This block and every block inside it, outer ones first."""
        waiting = [self]
        while waiting:
            block = waiting.pop()
            yield block
            waiting.extend(c for c in reversed(block.children) if isinstance(c, Block))


def _closure(size: int, pairs: Sequence[tuple[int, int]]) -> Sequence[int]:
    if size > MOST_DENSE:
        from planflex.model.closure import Closure

        return Closure(size, pairs)
    masks = [0] * size
    for source, target in pairs:
        masks[target] |= masks[source] | (1 << source)
    return tuple(masks)


def in_sequence(children: Sequence[int | Block]) -> Block:
    return Block(tuple(children), tuple(pairwise(range(len(children)))))


def reduced_order(before: Sequence[int]) -> tuple[tuple[int, int], ...]:
    """The fewest pairs that put each position after the earlier ones in its mask."""
    closed: list[int] = []
    order = []
    for second, mask in enumerate(before):
        reached = 0
        while missing := mask & ~reached:
            first = missing.bit_length() - 1
            order.append((first, second))
            reached |= closed[first] | 1 << first
        closed.append(reached)
    return tuple(sorted(order))


def steps_of(child: int | Block) -> tuple[int, ...]:
    return child.steps if isinstance(child, Block) else (child,)


def pairs_among(steps: int) -> int:
    return steps * (steps - 1) // 2


def flex_of(ordered_pairs: int, steps: int) -> float:
    """The share of pairs of steps that are unordered; 0 for fewer than two steps."""
    return 1 - ordered_pairs / pairs_among(steps) if steps > 1 else 0.0


@frozen()
class BlockPlan:
    """The flexible plan, in the form that is proved, saved, shown and run.

    `steps` are listed in a valid order, and `root` holds their numbers.
    `goal` is the task's goal pinned to basic facts, as a step's needs are.
    """

    steps: tuple[Step, ...]
    root: Block
    goal: frozenset[Fact]

    @property
    def flex(self) -> float:
        return flex_of(self.root.ordered_pairs, len(self.steps))

    @property
    def cost(self) -> Cost:
        return sum(step.operator.cost for step in self.steps)
