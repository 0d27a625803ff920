"""Steps and blocks as the methods handle them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from planflex.engine import kernel
from planflex.model.frozen import frozen

Draw: TypeAlias = kernel.Draw


@frozen(eq=False, slots=True)
class Part:
    """A step, or a block seen from outside as if it were one, which lets plans share it.

    Facts are the kernel's numbers. A block needs what it takes from outside, makes what every
    inner order leaves true, and breaks what some inner order may leave false.
    Equal parts of one workspace are the same object.
    """

    number: int
    operator: int | None
    children: "tuple[Part, ...]"
    needs: frozenset[int]
    makes: frozenset[int]
    breaks: frozenset[int]
    steps: int
    cost: float
    loose: tuple[int, ...] = ()
    picks: int = 0

    def operators(self) -> Iterator[int]:
        """The operators of all steps inside, in an order that can run."""
        if self.operator is not None:
            yield self.operator
        for child in self.children:
            yield from child.operators()


def operators_in(parts: Iterable[Part]) -> list[int]:
    return [operator for part in parts for operator in part.operators()]


def steps_in(parts: Iterable[Part]) -> int:
    return sum(part.steps for part in parts)


class Link(NamedTuple):
    """A causal link between two positions of a level."""

    producer: int
    fact: int
    consumer: int


class Stock(NamedTuple):
    """Each gauge's amount before some parts, and for some gauges the least that they must leave."""

    amounts: tuple[int, ...] = ()
    minimums: tuple[tuple[int, int], ...] = ()


NO_STOCK = Stock()

NONE = -1
"""The kernel's number for no operator and no part."""

ENTRY = NONE
"""The producer of what holds before a level starts. Its goal stands after its last position."""
