"""Pin a sequence from its goal backwards, so that only the effects that matter get pins."""

from collections.abc import Iterator, Sequence

from planflex.engine.pinning.behaviour import Behaviour, follows
from planflex.engine.pinning.pins import Choice, Kind, Pins
from planflex.engine.pinning.plain import sequence_of
from planflex.engine.pinning.trace import Trace
from planflex.model.block import BlockPlan
from planflex.model.logic import Condition, Fact, mentioned
from planflex.model.operator import Operator
from planflex.model.task import Task
from planflex.support.grouping import grouped

_STEP_SIZE = 10
"""What a step counts for, beside its facts."""


class Pinner:
    """One sequence, ready to be pinned in many ways."""

    def __init__(self, task: Task, operators: Sequence[Operator]) -> None:
        distinct = {id(operator): operator for operator in operators}
        behaviours = {key: Behaviour(operator) for key, operator in distinct.items()}
        self._goal = task.goal
        self._behaviours = [behaviours[id(operator)] for operator in operators]
        self._trace = Trace(task, self._behaviours)
        self._changers = grouped(
            (fact, position)
            for position, behaviour in enumerate(self._behaviours)
            for fact in behaviour.changes
        )

    @property
    def size(self) -> int:
        """A measure of the work that one pinning takes: mostly, the facts that it looks at."""
        conditions = [behaviour.operator.precondition for behaviour in self._behaviours]
        conditions += [part for b in self._behaviours for c in b.changes.values() for part in c]
        facts = sum(1 for condition in conditions for _ in mentioned(condition))
        return _STEP_SIZE * len(self._behaviours) + len(conditions) + facts

    def pin(self, chosen: frozenset[Choice]) -> tuple[BlockPlan, list[Choice]]:
        """The pins under the `chosen` choices, and all the choices that came up on the way."""
        count = len(self._behaviours)
        pins = [Pins(self._trace, position, chosen) for position in range(count + 1)]
        *step_pins, goal_pins = pins
        wanted = set(goal_pins.require([self._goal]))
        for behaviour, own in zip(reversed(self._behaviours), reversed(step_pins), strict=True):
            own.require([behaviour.operator.precondition, *_serving(behaviour, own, wanted)])
            made, _ = behaviour.outcome(own.facts.__contains__)
            wanted -= made
            wanted |= own.needs()
        needed = self._add_free_pins(pins)
        steps = tuple(
            behaviour.step(own.needs(), own.facts.__contains__)
            for behaviour, own in zip(self._behaviours, step_pins, strict=True)
        )
        choices = [
            choice
            for own in pins
            for choice in own.choices
            if choice.kind == "avoid" or choice.subject in needed
        ]
        return sequence_of(steps, goal_pins.needs()), choices

    def _add_free_pins(self, pins: list[Pins]) -> set[Fact]:
        """Where invariants decide an effect on a needed fact, pin it: that orders nothing."""
        needed = {fact for own in pins for fact in own.facts}
        waiting = sorted(needed)
        while waiting:
            fact = waiting.pop()
            for position in self._changers.get(fact, ()):
                own, (stays, arises) = pins[position], self._behaviours[position].changes[fact]
                if own.is_free(stays):
                    new = own.require([stays, arises] if own.is_free(arises) else [stays])
                    waiting.extend(other for other in new if other not in needed)
                    needed.update(new)
        return needed


def _serving(behaviour: Behaviour, pins: Pins, wanted: set[Fact]) -> Iterator[Condition]:
    """What must hold for the step's conditional effects to leave the `wanted` facts true.

    By choice they also keep or make other facts, which can spare an order or close a block.
    """
    held = pins.state.knows

    def chosen(kind: Kind, fact: Fact, condition: Condition) -> bool:
        return follows(condition, held) and not pins.is_free(condition) and pins.chooses(kind, fact)

    for fact, change in behaviour.changes.items():
        stays, arises = change
        ends_true = follows(stays if held(fact) else arises, held)
        if (fact in wanted and not held(fact)) or (ends_true and chosen("make", fact, arises)):
            yield change.making(fact)
        elif fact in wanted or chosen("keep", fact, stays):
            yield stays
