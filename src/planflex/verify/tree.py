"""A block plan as flat tables, which can be walked to any depth without recursion."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from planflex.model.block import MOST_DENSE, Block, bits


class MalformedError(Exception):
    """The blocks are no tree of partial orders over the steps."""


class _Masks(dict[int, int]):
    """By node. Those of a very large block's children are not kept, but `made` for each use."""

    def __init__(self, made: Callable[[Block, int], int], places: Mapping[int, tuple[Block, int]]):
        self._made, self._places = made, places

    def __missing__(self, node: int) -> int:
        return self._made(*self._places[node])


class Tree:
    """The verifier's own form of a plan, so that it shares no reasoning with the methods.

    Nodes are numbered: the steps, then the goal as one more step, then the blocks.
    The `top` block holds the root and, after it, the goal. `bit`, `before` and `after` are masks
    over a node's siblings. A block's number is lower than those of the blocks inside it.
    """

    def __init__(self, root: Block, steps: int) -> None:
        self.goal, self.top = steps, steps + 1
        self.children: dict[int, list[int]] = {}
        self.parent: dict[int, int] = {}
        self._places: dict[int, tuple[Block, int]] = {}
        self.bit = _Masks(lambda _, position: 1 << position, self._places)
        self.before = _Masks(lambda block, position: block.before[position], self._places)
        self.after = _Masks(lambda block, position: block.after[position], self._places)
        blocks = [Block((root, self.goal), ((0, 1),))]
        for number, block in enumerate(blocks, self.top):
            self.children[number] = []
            size = len(block.children)
            for first, second in block.order:
                if not 0 <= first < second < size:
                    raise MalformedError(
                        f"[{first}, {second}] is no forward order among {size} children"
                    )
            for child in block.children:
                if isinstance(child, Block):
                    self._add(self.top + len(blocks), number, block)
                    blocks.append(child)
                elif child in self.parent or not 0 <= child <= steps:
                    raise MalformedError("the blocks hold a step twice, or one that is not listed")
                else:
                    self._add(child, number, block)
        for step in range(steps):
            if step not in self.parent:
                raise MalformedError(f"no block holds step {step + 1}")

    def _add(self, node: int, number: int, block: Block) -> None:
        position = len(self.children[number])
        self.parent[node] = number
        self.children[number].append(node)
        if len(block.children) > MOST_DENSE:
            self._places[node] = block, position
        else:
            self.bit[node] = 1 << position
            self.before[node], self.after[node] = block.before[position], block.after[position]

    def path(self, node: int) -> Iterator[int]:
        """`node` and the blocks around it, innermost first, up to but without the top."""
        while node != self.top:
            yield node
            node = self.parent[node]

    def members(self, block: int, mask: int) -> list[int]:
        """The children of `block` that `mask` selects."""
        children = self.children[block]
        everyone = (1 << len(children)) - 1
        return [children[position] for position in bits(mask & everyone)]

    def linearise(self, wishes: Mapping[int, Sequence[int]]) -> tuple[int, ...]:
        """The linearisation in which each block runs its wished children as early as it can."""
        steps, waiting = [], [self.top]
        while waiting:
            node = waiting.pop()
            if node in self.children:
                waiting.extend(reversed(self._arrange(node, wishes.get(node, ()))))
            elif node != self.goal:
                steps.append(node)
        return tuple(steps)

    def complete(self, steps: Sequence[int]) -> tuple[int, ...]:
        """A linearisation that has `steps` in this order, if the plan allows one."""
        wishes: dict[int, list[int]] = {}
        for node in dict.fromkeys(node for step in steps for node in self.path(step)):
            wishes.setdefault(self.parent[node], []).append(node)
        return self.linearise(wishes)

    def shuffled(self) -> Iterator[tuple[int, ...]]:
        """Random linearisations without end, the same each time."""
        from random import Random

        chance = Random(0)
        while True:
            blocks = self.children.items()
            yield self.linearise({b: chance.sample(nodes, len(nodes)) for b, nodes in blocks})

    def _arrange(self, block: int, wished: Sequence[int]) -> list[int]:
        order, placed = [], 0
        for child in wished:
            due = (self.before[child] | self.bit[child]) & ~placed
            order += self.members(block, due)
            placed |= due
        return order + self.members(block, ~placed)
