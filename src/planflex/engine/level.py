"""A valid sequence of sibling parts, with the links and orders that EOG gives them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from planflex.engine import kernel
from planflex.engine.part import ENTRY, NO_STOCK, NONE, Link, Part, Stock, operators_in, steps_in
from planflex.engine.workspace import Workspace
from planflex.model.block import MOST_DENSE, Block, BlockPlan, bits, flex_of, has_bit
from planflex.model.operator import Cost, Operator, Step

_BYTE_BITS = 8


class Level:
    """A plan in the form that methods change: its orders follow from its sequence of parts.

    Those are the children of the root, or of a block. Sets of positions are bit masks.
    """

    def __init__(
        self,
        workspace: Workspace,
        parts: tuple[Part, ...],
        context: kernel.Context,
        derived: tuple[int, bytes, bytes],
    ) -> None:
        self.workspace = workspace
        self.parts = parts
        self.context = context
        self.ordered_pairs, self._closure, self._links = derived
        self._row_bytes = len(self._closure) // max(1, len(parts))

    @classmethod
    def of(
        cls, workspace: Workspace, parts: Iterable[Part], context: kernel.Context | None = None
    ) -> Level | None:
        """`parts` as a whole plan, or between the ends of `context`; None if they are not valid."""
        parts, context = tuple(parts), context or workspace.problem.whole
        workspace.derived_parts += len(parts)
        numbers = [part.number for part in parts]
        is_long = len(parts) > MOST_DENSE
        if is_long and steps_in(parts) == len(parts) and not workspace.problem.gauges:
            sparse = workspace.builder.derive_in_strips(numbers, context)
            return _LongLevel(workspace, parts, context, sparse) if sparse else None
        derived = workspace.builder.derive(numbers, context)
        return Level(workspace, parts, context, derived) if derived else None

    def with_parts(self, parts: Iterable[Part]) -> Level | None:
        """Other parts between the same entry and goal, if they are valid there."""
        return Level.of(self.workspace, parts, self.context)

    def replaced(self, position: int, parts: Sequence[Part]) -> Level | None:
        return self.with_parts((*self.parts[:position], *parts, *self.parts[position + 1 :]))

    @cached_property
    def steps(self) -> int:
        return steps_in(self.parts)

    @cached_property
    def cost(self) -> float:
        """In the kernel's units, whose sums round if costs have many digits."""
        return sum(part.cost for part in self.parts)

    @cached_property
    def exact_cost(self) -> Cost:
        total = sum(operator.cost for operator in self.sequence())
        return total.numerator if total.denominator == 1 else total

    @cached_property
    def kernel_lead(self) -> float:
        """The objective's lead, as the search measures it."""
        space = self.workspace
        lead = space.scorer.lead(space.builder, [part.number for part in self.parts], self.context)
        return lead / space.encoding.time_scale

    @property
    def flex(self) -> float:
        return flex_of(self.ordered_pairs, self.steps)

    @cached_property
    def plan(self) -> BlockPlan:
        space = self.workspace
        steps: list[Step] = []

        def child(part: Part) -> int | Block:
            if part.operator is None:
                order = space.builder.order(part.number)
                return Block(tuple(map(child, part.children)), tuple(order))
            steps.append(space.model_step(part.operator))
            return len(steps) - 1

        root = Block(tuple(map(child, self.parts)), tuple(self.order))
        return BlockPlan(tuple(steps), root, space.goal)

    def sequence(self) -> list[Operator]:
        return [self.workspace.model_step(operator).operator for operator in self.operators()]

    def operators(self) -> list[int]:
        return operators_in(self.parts)

    def idle_steps(self) -> set[int]:
        """The places in `operators` of the steps that action elimination removes."""
        struck = self.workspace.problem.strike_idle(self.operators(), self.context)
        return {place for place, operator in enumerate(struck) if operator == NONE}

    @cached_property
    def entry(self) -> frozenset[int]:
        return frozenset(self.context.entry)

    def before(self, position: int) -> int:
        """The positions that must precede this one."""
        row = self._closure[position * self._row_bytes : (position + 1) * self._row_bytes]
        return int.from_bytes(row, "little") & ~(1 << position)

    def precedes(self, earlier: int, later: int) -> bool:
        if earlier >= later:
            return False
        byte, bit = divmod(earlier, _BYTE_BITS)
        return has_bit(self._closure[later * self._row_bytes + byte], bit)

    @cached_property
    def order(self) -> list[tuple[int, int]]:
        """The basic orderings, those that no others imply, from the top of the plan."""
        return self.workspace.builder.order_of([p.number for p in self.parts], self.context)

    @cached_property
    def links(self) -> list[Link]:
        numbers = memoryview(self._links).cast("i")
        return list(map(Link, numbers[::3], numbers[1::3], numbers[2::3]))

    @cached_property
    def _links_by_producer(self) -> dict[int, list[Link]]:
        found = defaultdict(list)
        for link in self.links:
            found[link.producer].append(link)
        return found

    def links_from(self, producer: int) -> Sequence[Link]:
        return self._links_by_producer.get(producer, ())

    def supplied_by(self, producer: int) -> set[int]:
        """The facts for which others rely on this position."""
        return {link.fact for link in self.links_from(producer)}

    def state_after(self, positions: int) -> set[int]:
        """What holds once just these positions have run."""
        state = set(self.entry)
        for position in bits(positions):
            part = self.parts[position]
            state -= part.breaks
            state |= part.makes
        return state

    def spanning(self, position: int) -> Iterator[Link]:
        """The links whose producer must precede this position, and whose consumer must follow."""
        earlier, goal = self.before(position), len(self.parts)
        for link in self.links:
            producer, _, consumer = link
            if (
                producer < position < consumer
                and (producer == ENTRY or has_bit(earlier, producer))
                and (consumer == goal or self.precedes(position, consumer))
            ):
                yield link

    def inside(self, position: int) -> Level | None:
        """The children of a block, between what holds before it and what must hold after it."""
        block = self.parts[position]
        entry = self.state_after(self.before(position))
        goal = self.supplied_by(position) | {link.fact for link in self.spanning(position)}
        goal |= block.needs - block.breaks
        context = self.workspace.context(entry, goal, self.stock(position, position + 1))
        return Level.of(self.workspace, block.children, context)

    def stock(self, start: int, end: int) -> Stock:
        """What the sequence leaves to the parts from `start` to `end`, and asks of them."""
        if not self.workspace.problem.gauges:
            return NO_STOCK
        numbers = [part.number for part in self.parts]
        builder = self.workspace.builder
        amounts, minimums = builder.stock_between(self.context, numbers[:start], numbers[end:])
        return Stock(tuple(amounts), tuple(minimums))


class _LongLevel(Level):
    """So many steps that the closure, with a bit for each pair, is derived only if it is used."""

    def __init__(
        self,
        workspace: Workspace,
        parts: tuple[Part, ...],
        context: kernel.Context,
        derived: tuple[int, list[tuple[int, int]], bytes],
    ) -> None:
        self.workspace, self.parts, self.context = workspace, parts, context
        self.ordered_pairs, self.order, self._links = derived

    @cached_property
    def _dense(self) -> Level:
        derived = self.workspace.builder.derive([part.number for part in self.parts], self.context)
        assert derived
        return Level(self.workspace, self.parts, self.context, derived)

    def before(self, position: int) -> int:
        return self._dense.before(position)

    def precedes(self, earlier: int, later: int) -> bool:
        return self._dense.precedes(earlier, later)
