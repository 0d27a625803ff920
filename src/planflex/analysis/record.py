"""A plan together with as much of its task as it takes to stand alone."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from planflex.analysis.history import History
from planflex.model.block import Block, BlockPlan, has_bit, steps_of
from planflex.model.frozen import frozen
from planflex.model.logic import Atom, Condition, atoms_behind, comparisons_in
from planflex.model.numbers import Fluent, Number, fluents_in
from planflex.model.operator import Operator
from planflex.model.task import TOTAL_TIME, Metric, Rule, Task, TimedLiteral, TypeMembers

if TYPE_CHECKING:
    from planflex.analysis.links import Causality
    from planflex.model.events import EventPlan

Layers = tuple[tuple[Rule, ...], ...]


@frozen()
class Record:
    """What a result file holds, and all that analysis, views and execution work from.

    `initial` and `rules` are the task's, less those that no step and no goal depends on.
    """

    name: str
    initial: frozenset[Atom]
    goal: Condition
    rules: Layers
    plan: BlockPlan
    given: tuple[Operator, ...]
    """The input's steps."""
    history: History
    durations: tuple[tuple[str, float], ...] = ()
    """Those that `relax` was given."""
    scheduled: bool = False
    """Whether the steps are listed by their planned starts, and rivals take turns in that order."""
    values: tuple[tuple[Fluent, Number], ...] = ()
    """The first values of the fluents that the steps, the input, the goal or the metric mention."""
    metric: Metric | None = None
    events: EventPlan | None = None
    """The plan itself, if the task is temporal. `plan` then has its steps, in their order."""
    starts: tuple[Number, ...] = ()
    """When each of the input's steps starts, if the task is temporal."""
    types: TypeMembers = ()
    """The task's, with only the objects that are arguments of the steps or of the input."""

    @classmethod
    def of(
        cls,
        task: Task,
        plan: BlockPlan,
        given: tuple[Operator, ...],
        history: History,
        *,
        events: EventPlan | None = None,
        starts: tuple[Number, ...] = (),
    ) -> Record:
        operators = _operators(plan, given)
        conditions = [condition for operator in operators for condition in operator.conditions()]
        atoms = atoms_behind([task.goal, *conditions], bodies_of(task.rules))
        atoms.update(fact.atom for operator in operators for _, fact in operator.effects)
        atoms.update(fact.atom for literal in _literals(events) for fact in literal.facts)
        atoms.update(fact.atom for fact in plan.goal.union(*(step.needs for step in plan.steps)))
        layers = (tuple(rule for rule in layer if rule.head in atoms) for layer in task.rules)
        rules = tuple(layer for layer in layers if layer)
        fluents = _fluents(operators, task.goal, task.metric) if task.is_numeric else set()
        return cls(
            name=task.name,
            initial=task.initial & atoms,
            goal=task.goal,
            rules=rules,
            plan=plan,
            given=given,
            history=history,
            values=tuple((f, task.numbers[f]) for f in sorted(fluents) if f in task.numbers),
            metric=task.metric,
            events=events,
            starts=starts,
            types=_types_in(operators, task.types),
        )

    @cached_property
    def task(self) -> Task:
        """A task without actions, in which the plan's own operators run as they did."""
        written = [fact for part in _operators(self.plan, ()) for _, fact in part.effects]
        written += [fact for literal in _literals(self.events) for fact in literal.facts]
        fluents = frozenset(fact.atom[0] for fact in written)
        derived = frozenset(head[0] for head in self._rule_bodies)
        mentioned = _fluents(_operators(self.plan, self.given), self.goal, self.metric)
        if self.events is not None:
            mentioned.discard(TOTAL_TIME)
        return Task(
            name=self.name,
            schemas=(),
            initial=self.initial,
            goal=self.goal,
            fluents=fluents,
            derived=derived,
            rules=self.rules,
            numbers=dict(self.values),
            varying=frozenset(fluent[0] for fluent in mentioned),
            metric=self.metric,
            literals=_literals(self.events),
            is_temporal=self.events is not None,
            types=self.types,
        )

    @property
    def is_numeric(self) -> bool:
        return self.task.is_numeric

    @cached_property
    def causality(self) -> Causality:
        from planflex.analysis.links import causality

        return causality(self.plan, self.initial, linked_only=self.scheduled)

    @cached_property
    def fates(self) -> tuple[int | None, ...]:
        """For each input step, its number in the plan, or None if it was replaced or removed.

        Steps of one operator cannot be told apart, so they are matched in order.
        """
        numbers: defaultdict[str, deque[int]] = defaultdict(deque)
        for number, step in enumerate(self.plan.steps):
            numbers[str(step)].append(number)
        queues = (numbers[str(operator)] for operator in self.given)
        return tuple(queue.popleft() if queue else None for queue in queues)

    @property
    def removed(self) -> list[int]:
        """The positions in the input of the steps that the plan lacks."""
        return [position for position, fate in enumerate(self.fates) if fate is None]

    @property
    def added(self) -> list[int]:
        """The numbers of the steps that the input lacks."""
        return sorted(set(range(len(self.plan.steps))).difference(self.fates))

    def precedes(self, first: int, second: int) -> bool:
        """Whether step `first` runs before step `second` in every linearisation."""
        block, one, other = self.meeting(first, second)
        return has_bit(block.after[one], other)

    def meeting(self, first: int, second: int) -> tuple[Block, int, int]:
        """The innermost block around two steps, and the positions of their holders in it."""
        block = self.plan.root
        for one, other in zip(self._paths[first], self._paths[second], strict=False):
            inner = block.children[one]
            if one != other or not isinstance(inner, Block):
                break
            block = inner
        return block, one, other

    def reads(self, operator: Operator) -> frozenset[Atom]:
        return reads_of(operator, self._rule_bodies)

    @cached_property
    def _paths(self) -> Sequence[list[int]]:
        """For each step, the position of the child that holds it, from the root inwards."""
        paths: list[list[int]] = [[] for _ in self.plan.steps]
        for block in self.plan.root.blocks():
            for position, child in enumerate(block.children):
                for step in steps_of(child):
                    paths[step].append(position)
        return paths

    @cached_property
    def _rule_bodies(self) -> Mapping[Atom, list[Condition]]:
        return bodies_of(self.rules)


def reads_of(operator: Operator, bodies: Mapping[Atom, list[Condition]]) -> frozenset[Atom]:
    """The basic atoms behind all of an operator's conditions."""
    atoms = atoms_behind(operator.conditions(), bodies)
    return frozenset(atom for atom in atoms if atom not in bodies)


def _operators(plan: BlockPlan, given: Iterable[Operator]) -> list[Operator]:
    """Those of the steps, with an operator for each end and for each invariant."""
    used = (*given, *(step.operator for step in plan.steps))
    operators = list({id(operator): operator for operator in used}.values())
    for span in [operator.span for operator in operators if operator.span]:
        operators += [span.end, Operator("over-all", (), span.invariant, (), 0)]
    return operators


def _types_in(operators: Iterable[Operator], types: TypeMembers) -> TypeMembers:
    used = {arg for operator in operators for arg in operator.args}
    members = ((name, tuple(filter(used.__contains__, objects))) for name, objects in types)
    return tuple((name, objects) for name, objects in members if objects)


def _literals(events: EventPlan | None) -> tuple[TimedLiteral, ...]:
    return events.literals if events else ()


def _fluents(operators: Iterable[Operator], goal: Condition, metric: Metric | None) -> set[Fluent]:
    fluents = {fluent for comparison in comparisons_in(goal) for fluent in comparison.fluents()}
    if metric is not None:
        fluents.update(fluents_in(metric.expression))
    for operator in operators:
        fluents.update(operator.fluents_read(), (update.fluent for update in operator.updates))
    return fluents


def bodies_of(rules: Layers) -> dict[Atom, list[Condition]]:
    bodies: dict[Atom, list[Condition]] = {}
    for layer in rules:
        for head, body in layer:
            bodies.setdefault(head, []).append(body)
    return bodies
