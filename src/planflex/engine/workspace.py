"""Makes parts in the kernel."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from planflex.engine import kernel
from planflex.engine.encoding import Encoding
from planflex.engine.objective import Objective
from planflex.engine.part import NO_STOCK, NONE, Part, Stock
from planflex.grounding.instantiate import Operators
from planflex.model.frozen import replace
from planflex.model.logic import Fact
from planflex.model.operator import Step, plain_step
from planflex.model.task import Task

if TYPE_CHECKING:
    from planflex.engine.numbers.pins import NumericPins


class Workspace:
    """The parts of all the plans that a method tries. Given a `stop`, it grounds the task."""

    def __init__(
        self,
        task: Task,
        steps: Sequence[Step],
        goal: frozenset[Fact],
        objective: Objective,
        stop: kernel.Stop | None = None,
        numbers: NumericPins | None = None,
        with_spares: bool = True,
    ) -> None:
        self.task = task
        self.goal = goal
        self.objective = objective
        self.encoding = Encoding(
            task, steps, goal, stop, objective.needs_footprints, numbers, with_spares
        )
        self.encoding.set_durations(objective.durations)
        self.problem = self.encoding.problem
        self.problem.longest = objective.longest * self.encoding.time_scale
        self.builder = kernel.Builder(self.problem)
        self.scorer = kernel.Objective.named(objective.name, self.builder)
        self.derived_parts = 0  # a count of the work done, the same on every machine
        self._known = dict(enumerate(self.encoding.steps))
        self.given = self.encoding.given
        self._steps: dict[int, Part] = {}
        self._blocks: dict[tuple[Part, ...], Part | None] = {}
        self._plain_blocks: dict[tuple[tuple[Part, ...], tuple[int, ...]], Part | None] = {}
        self._wanted = set(self.problem.whole.goal).union(
            *(self.step(n).needs for n in set(self.given))
        )

    def step(self, operator: int) -> Part:
        if operator not in self._steps:
            self._steps[operator] = self._part(self.builder.step(operator), operator, ())
        return self._steps[operator]

    def block(self, children: Iterable[Part], loose: Sequence[int] | None = None) -> Part | None:
        """A block of `children` in this order, or None if it cannot run or nests too deep.

        It orders its children so as to restore what the sequence restores, except for the `loose`
        facts: by default, those that none of the given steps needs.
        """
        inside = tuple(children)
        if len(inside) == 1:
            return inside[0]
        if loose is not None:
            return self._block(inside, loose)
        if inside not in self._blocks:
            block = self._block(inside, ())
            if block and (unwanted := set(self.builder.sealed(block.number)) - self._wanted):
                block = self._block(inside, sorted(unwanted))
            self._blocks[inside] = block
        return self._blocks[inside]

    def block_or_children(self, children: Sequence[Part]) -> Sequence[Part]:
        """A block of `children`, or if there can be none, they themselves."""
        block = self.block(children) if children else None
        return [block] if block else children

    def plain_block(self, children: Iterable[Part], goal: Iterable[int]) -> Part | None:
        """A block with only the orderings that EOG gives `children` for the sake of `goal`."""
        inside = tuple(children)
        broken = {fact for child in inside for fact in child.breaks}
        loose = tuple(sorted(broken.difference(goal)))
        if (inside, loose) not in self._plain_blocks:
            self._plain_blocks[inside, loose] = self.block(inside, loose)
        return self._plain_blocks[inside, loose]

    def like(self, block: Part, children: Iterable[Part]) -> Part | None:
        """`block` with other children."""
        made = self.block(children, block.loose)
        return self.with_picks(made, block.picks) if made else None

    def with_picks(self, part: Part, picks: int) -> Part:
        """The same part, taking its needs from other producers than the earliest."""
        if picks == part.picks:
            return part
        return replace(part, number=self.builder.with_picks(part.number, picks), picks=picks)

    def context(
        self, entry: Iterable[int], goal: Iterable[int], stock: Stock = NO_STOCK
    ) -> kernel.Context:
        return kernel.Context(self.problem, list(entry), sorted(goal), stock)

    def model_step(self, operator: int) -> Step:
        if operator not in self._known:
            self._known[operator] = plain_step(self._operators.get(self.encoding.call(operator)))
        return self._known[operator]

    @cached_property
    def _operators(self) -> Operators:
        return Operators(self.task)

    def _block(self, children: tuple[Part, ...], loose: Sequence[int]) -> Part | None:
        number = self.builder.block([child.number for child in children], loose)
        return None if number == NONE else self._part(number, None, children, tuple(loose))

    def _part(
        self,
        number: int,
        operator: int | None,
        children: tuple[Part, ...],
        loose: tuple[int, ...] = (),
    ) -> Part:
        needs, makes, breaks, steps, cost = self.builder.summary(number)
        facts = frozenset(needs), frozenset(makes), frozenset(breaks)
        return Part(number, operator, children, *facts, steps, cost, loose)
