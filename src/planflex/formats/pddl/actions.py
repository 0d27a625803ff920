"""Actions."""

from typing import NamedTuple

from planflex.formats.lisp import Form, head
from planflex.formats.pddl.conditions import END, OVER_ALL, START, Conditions
from planflex.formats.pddl.effects import Changes, Context, Durative, Effects
from planflex.formats.pddl.expressions import Expressions
from planflex.formats.pddl.vocabulary import Vocabulary
from planflex.model.names import unknown
from planflex.model.numbers import Fluent
from planflex.model.operator import Cost
from planflex.model.schema import Formula, LiftedUpdate, Parameter, Schema, Timing, junction

_PARTS = {
    ":action": (":parameters", ":precondition", ":effect"),
    ":durative-action": (":parameters", ":duration", ":condition", ":effect"),
}
_UNSUPPORTED = {
    ":vars": "local variables (list them as :parameters)",
    ":observe": "sensing actions",
    ":agent": "multi-agent actions",
    ":expansion": "hierarchical tasks",
}


class Action(NamedTuple):
    """An action as it is written. Only the whole task tells whether its updates are costs."""

    name: str
    parameters: tuple[Parameter, ...]
    precondition: Formula
    changes: Changes
    form: Form
    durative: Durative | None = None

    def schema(
        self, cost: Cost, terms: tuple[Fluent, ...] = (), updates: tuple[LiftedUpdate, ...] = ()
    ) -> Schema:
        args = tuple([parameter.name for parameter in self.parameters])
        effects = tuple(self.changes.effects)
        start = (self.name, args, self.parameters, self.precondition, effects)
        return Schema(*start, cost, terms, updates, self._timing())

    def _timing(self) -> Timing | None:
        if self.durative is None:
            return None
        limits, conditions, changes = self.durative
        end = Action(self.name, self.parameters, conditions[END], changes[END], self.form)
        updates = tuple(end.changes.updates)
        return Timing(limits, conditions[OVER_ALL], end.schema(0, updates=updates))


class Actions:
    """Reads `(:action ...)` and `(:durative-action ...)` sections."""

    def __init__(
        self, names: Vocabulary, expressions: Expressions, conditions: Conditions, effects: Effects
    ) -> None:
        self._expressions = expressions
        self._names = names
        self._report = names.report
        self._conditions = conditions
        self._effects = effects
        self._seen: set[str] = set()

    def read(self, form: Form) -> Action:
        name = self._name(form)
        parts = self._parts(form)
        parameters, scope = self._names.bind(parts[":parameters"], {})
        if ":duration" in parts:
            from planflex.formats.pddl.durative import Duratives

            self._expressions.has_duration = True
            reader = Duratives(self._names, self._conditions, self._effects)
            durative = reader.read(form, parts, scope)
            self._expressions.has_duration = False
            start = durative.conditions[START], durative.changes[START]
            return Action(name, parameters, *start, form, durative)
        precondition = self._conditions.read(form, parts[":precondition"], scope)
        changes = Changes([], [])
        self._effects.read(form, [parts[":effect"]], Context(scope), changes)
        return Action(name, parameters, junction(True, [precondition]), changes, form)

    def _name(self, form: Form) -> str:
        name = form[1] if len(form) > 1 else None
        if not isinstance(name, str) or name[0] in "?:":
            raise self._report.error("this action has no name", form)
        if name.lower() in self._seen:
            self._report.warn(
                "a second action named {}; a step means the first of them that can run", form, name
            )
        self._seen.add(name.lower())
        return name

    def _parts(self, form: Form) -> dict[str, Form]:
        parts: dict[str, Form] = {}
        known, items = _PARTS[head(form)], iter(form[2:])
        for word in items:
            if not isinstance(word, str):
                wanted = f"{', '.join(known[:-1])} or {known[-1]} (is an `and` missing?)"
                raise self._report.expected(wanted, form, word)
            keyword, value = word.lower(), next(items, None)
            if keyword in _UNSUPPORTED:
                raise self._report.unsupported(_UNSUPPORTED[keyword], form, word)
            if keyword == ":duration" and keyword not in known:
                raise self._report.error("only a :durative-action has a :duration", form, word)
            if keyword not in known:
                raise self._report.error(unknown("part of an action", word, known), form, word)
            if keyword in parts:
                raise self._report.error(f"a second {keyword}", form, word)
            if not isinstance(value, list):
                raise self._report.error(f"parentheses must follow {keyword}", form, word)
            parts[keyword] = value
        if ":duration" in known and ":duration" not in parts:
            raise self._report.error("this durative action has no :duration", form)
        return {keyword: parts.get(keyword, []) for keyword in known}
