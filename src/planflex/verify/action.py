"""What an operator does to each atom, when only part of the state is known."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from planflex.model.logic import TRUE, Atom, Condition, Fact, Or, is_conjunction, mentioned
from planflex.model.operator import Effect, Operator
from planflex.model.task import Task
from planflex.verify.truth import Definitions, truth


class Write(NamedTuple):
    """When an operator adds an atom, and when it deletes it."""

    add: Condition
    delete: Condition

    def result(self, before: bool, values: Mapping[Atom, bool | None]) -> bool | None:
        """The atom's value afterwards, or None if `values` leave it open."""
        added = truth(self.add, values)
        if added or not before:
            return added
        deleted = truth(self.delete, values)
        if deleted is False:
            return True
        return False if deleted and added is False else None


class Action:
    """An operator, or the goal as one without effects, arranged by the atoms it touches."""

    def __init__(
        self, condition: Condition, effects: Sequence[Effect], definitions: Definitions
    ) -> None:
        self.condition = condition
        self.sets: dict[Atom, bool] = {}
        self.writes: dict[Atom, Write] = {}
        guarded: dict[Atom, list[Effect]] = {e.fact.atom: [] for e in effects if e.when is not TRUE}
        for effect in effects:
            atom, value = effect.fact
            if atom in guarded:
                guarded[atom].append(effect)
            else:
                self.sets[atom] = value or self.sets.get(atom, False)
        for atom, writes in guarded.items():
            adds = tuple(when for when, fact in writes if fact.value)
            deletes = tuple(when for when, fact in writes if not fact.value)
            self.writes[atom] = Write(Or(adds), Or(deletes))
        conditions = [condition, *(part for write in self.writes.values() for part in write)]
        self.reads, self.derived = definitions.beneath(conditions)
        self.is_plain = not (self.writes or self.derived) and is_conjunction(condition)

    def required(self) -> list[Fact]:
        """The facts of a plain action's condition."""
        return list(mentioned(self.condition))


def actions_of(task: Task, operators: Sequence[Operator], definitions: Definitions) -> list[Action]:
    """One action for each step, and a last one for the goal."""
    distinct = {id(operator): operator for operator in operators}
    made = {key: Action(op.precondition, op.effects, definitions) for key, op in distinct.items()}
    return [*(made[id(operator)] for operator in operators), Action(task.goal, (), definitions)]
