"""MRR's choice of arguments: a literal for each object that a parameter may take."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from planflex import _kernel
from planflex.engine.encoding import Encoding
from planflex.methods.maxsat.formula import NO, Formula
from planflex.methods.maxsat.roles import Model, Role
from planflex.model.block import BlockPlan
from planflex.model.instantiate import Operators
from planflex.model.logic import Atom, Fact
from planflex.model.operator import Cost, Step, plain_step
from planflex.model.schema import Schema, junction
from planflex.model.sequence import Call
from planflex.model.task import Task


class Action:
    """A STRIPS schema, and for each atom in it the forms that reachable operators give it."""

    def __init__(self, schema: Schema, reachable: Iterable[tuple[str, ...]]) -> None:
        self.schema = schema
        parts = junction(True, [schema.precondition]).parts
        self.needs = list(dict.fromkeys(part for part in parts if isinstance(part, Fact)))
        self.writes = list(dict.fromkeys(effect.fact for effect in schema.effects))
        columns = dict(zip(schema.args, zip(*reachable, strict=True), strict=True))
        self.objects = {name: sorted(set(column)) for name, column in columns.items()}
        self.rows: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
        for atom in (*(fact.atom for fact in self.needs + self.writes), *schema.cost_terms):
            if (names := self.parameters(atom)) not in self.rows:
                self.rows[names] = sorted(set(zip(*map(columns.get, names), strict=True))) or [()]

    def parameters(self, atom: Atom) -> tuple[str, ...]:
        return tuple(name for name in self.schema.args if name in atom)


class Actions(dict[str, Action]):
    """The task's schemas, which must all be STRIPS. `complete` says if grounding them finished."""

    def __init__(self, task: Task, plan: BlockPlan) -> None:
        encoding = Encoding(task, plan.steps, plan.goal, _kernel.Stop(math.inf))
        self.complete = encoding.limit is None
        self.task = task
        self._operators = Operators(task)
        reachable = defaultdict(list)
        for action, args, _ in map(encoding.call, range(len(encoding.problem))):
            reachable[action].append(args)
        super().__init__({s.action: Action(s, reachable[s.action]) for s in task.schemas})

    def step(self, action: str, args: Iterable[str]) -> Step:
        return plain_step(self._operators.get(Call(action, tuple(args))))


class Binding:
    """One step of `action`, with its arguments left to the formula."""

    def __init__(self, formula: Formula, actions: Actions, action: str) -> None:
        self._formula, self._actions, self._action = formula, actions, actions[action]
        self._is = {
            name: dict(zip(objects, formula.choice(len(objects)), strict=True))
            for name, objects in self._action.objects.items()
        }
        self._tables = {names: self._table(names) for names in self._action.rows}

    def role(self) -> Role:
        fluents = self._actions.task.fluents
        needs = [
            {Fact(atom, value): literal for atom, literal in self._forms(pattern).items()}
            for pattern, value in self._action.needs
            if pattern[0] in fluents
        ]
        adds, deletes = self._written(True), self._written(False)
        makes = {Fact(atom): added for atom, added in adds.items()}
        for atom, deleted in deletes.items():
            if (gone := self._formula.all_of((deleted, -adds.get(atom, NO)))) != NO:
                makes[Fact(atom, False)] = gone
        breaks = {fact.negated(): literal for fact, literal in makes.items()}
        return Role(needs, makes, breaks, self._action.schema.action, None, self._step)

    def costs(self) -> list[Mapping[int, Cost]]:
        """For each term of the step's cost, its value under each literal."""
        numbers = self._actions.task.numbers
        return [
            {literal: numbers[atom] for atom, literal in self._forms(term).items()}
            for term in self._action.schema.cost_terms
        ]

    def _table(self, names: Sequence[str]) -> dict[tuple[str, ...], int]:
        """A literal for each row of objects that the parameters `names` may take together."""
        formula, table = self._formula, {}
        rows_with = defaultdict(list)
        for row in self._action.rows[tuple(names)]:
            parts = [self._is[name][value] for name, value in zip(names, row, strict=True)]
            table[row] = formula.all_of(parts)
            for part in parts:
                rows_with[part].append(table[row])
        for part, rows in rows_with.items() if len(names) > 1 else ():
            formula.clause(-part, *rows)
        formula.check_size()
        return table

    def _forms(self, pattern: Atom) -> dict[Atom, int]:
        names = self._action.parameters(pattern)
        return {
            tuple([row[names.index(term)] if term in names else term for term in pattern]): literal
            for row, literal in self._tables[names].items()
        }

    def _written(self, value: bool) -> dict[Atom, int]:
        ways = defaultdict(list)
        for fact in self._action.writes:
            for atom, literal in self._forms(fact.atom).items() if fact.value == value else ():
                ways[atom].append(literal)
        return {atom: self._formula.any_of(literals) for atom, literals in ways.items()}

    def _step(self, model: Model) -> Step:
        args = (name for options in self._is.values() for name in options if options[name] in model)
        return self._actions.step(self._action.schema.action, args)
