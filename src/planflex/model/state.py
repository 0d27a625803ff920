"""States, and how operators change them."""

from __future__ import annotations

from planflex.model.logic import Atom, holds
from planflex.model.operator import Operator
from planflex.model.task import Task


def initial_state(task: Task) -> set[Atom]:
    """The atoms that are true at first, derived ones included."""
    state = set(task.initial)
    _derive(task, state)
    return state


def advance(task: Task, state: set[Atom], operator: Operator) -> None:
    """Apply `operator` to `state` in place. The caller has checked its precondition."""
    written = [fact for when, fact in operator.effects if holds(when, state)]
    state.difference_update(atom for atom, value in written if not value)
    state.update(atom for atom, value in written if value)
    _derive(task, state)


def _derive(task: Task, state: set[Atom]) -> None:
    state.difference_update(rule.head for layer in task.rules for rule in layer)
    for layer in task.rules:
        while new := [head for head, body in layer if head not in state and holds(body, state)]:
            state.update(new)
