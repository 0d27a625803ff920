"""States, and how operators change them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from planflex.model import limits
from planflex.model.logic import (
    NO_VALUES,
    TRUE,
    Atom,
    Condition,
    atoms_behind,
    comparisons_in,
    holds,
    negation,
)
from planflex.model.numbers import (
    Arithmetic,
    Expression,
    Fluent,
    NoValueError,
    Number,
    Sign,
    Values,
    is_too_large,
    value_of,
    written,
)
from planflex.model.operator import Operator, Update
from planflex.model.task import Rule, Task

if TYPE_CHECKING:
    from planflex.model.layers import Layer

_SIGNS: dict[str, Sign] = {"increase": "+", "decrease": "-", "scale-up": "*", "scale-down": "/"}


class State(set[Atom]):
    """The atoms that are true, derived ones included, and the fluents' `values`."""

    def __init__(self, atoms: Iterable[Atom] = (), values: Values = NO_VALUES) -> None:
        super().__init__(atoms)
        self.values: dict[Fluent, Number] = dict(values)

    def satisfies(self, condition: Condition) -> bool:
        return holds(condition, self, self.values)

    def fires(self, when: Condition) -> bool:
        """Whether an effect takes place. Raises NoValueError if a missing value leaves it open."""
        if when is TRUE or self.satisfies(when):
            return True
        comparisons = list(comparisons_in(when))
        if comparisons and not self.satisfies(negation(when)):
            for comparison in comparisons:
                value_of(comparison.left, self.values)
                value_of(comparison.right, self.values)
        return False

    def copy(self) -> State:
        return State(self, self.values)


def initial_state(task: Task) -> State:
    varying = {fluent: value for fluent, value in task.numbers.items() if fluent[0] in task.varying}
    state = State(task.initial, varying)
    derive(task, state)
    return state


def advance(task: Task, state: State, operator: Operator) -> None:
    """Apply `operator` in place. The caller has checked the precondition.

    Raises NoValueError, and changes nothing, if an effect has no value.
    """
    facts = [fact for when, fact in operator.effects if when is TRUE or state.fires(when)]
    if operator.updates:
        fired = [update for update in operator.updates if state.fires(update.when)]
        state.values.update(updated(fired, state.values))
    before = {atom: atom in state for atom, _ in facts} if task.rules else {}
    state.difference_update(atom for atom, value in facts if not value)
    state.update(atom for atom, value in facts if value)
    if changed := {atom for atom, value in before.items() if value != (atom in state)}:
        for layer in _layers(task):
            changed |= layer.update(state, changed)


def updated(updates: Iterable[Update], values: Values) -> dict[Fluent, Number]:
    """The new values after updates that take place at once."""
    new: dict[Fluent, Number] = {}
    overwritten = set()
    for update in updates:
        fluent = update.fluent
        value = value_of(new_value(update), values)
        if fluent not in new:
            new[fluent] = value
        elif update.commutes and fluent not in overwritten:
            new[fluent] += value - values[fluent]
        elif not (update.kind == "assign" and fluent in overwritten and value == new[fluent]):
            raise NoValueError(f"its effects disagree on {written(fluent)}")
        if not update.commutes:
            overwritten.add(fluent)
        if is_too_large(new[fluent]):
            digits = f"{limits.VALUE_DIGITS:,} digits"
            raise NoValueError(f"{written(fluent)} grows past the limit of {digits}")
    return new


def new_value(update: Update) -> Expression:
    if update.kind == "assign":
        return update.amount
    return Arithmetic(_SIGNS[update.kind], (update.fluent, update.amount))


def derive(task: Task, state: set[Atom]) -> None:
    """Work out afresh, in place, the derived atoms of a state whose basic atoms are given."""
    for layer in _layers(task):
        state.difference_update(layer.rules_for)
    for layer, rules in zip(_layers(task), task.rules, strict=True):
        layer.close(state, rules)


def rules_behind(task: Task, conditions: Iterable[Condition]) -> list[list[Rule]]:
    """Of each layer, the rules on which `conditions` can depend."""
    if not task.rules:
        return []
    bodies = {
        head: [rule.body for rule in rules]
        for layer in _layers(task)
        for head, rules in layer.rules_for.items()
    }
    atoms = atoms_behind(conditions, bodies)
    return [[rule for rule in rules if rule.head in atoms] for rules in task.rules]


def _layers(task: Task) -> list[Layer]:
    if not task.rules:
        return []
    from planflex.model.layers import layers_of

    return layers_of(task)
