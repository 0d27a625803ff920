"""Effects on facts and on numbers."""

from typing import NamedTuple, get_args

from planflex.formats.lisp import Form, head
from planflex.formats.pddl.conditions import Conditions
from planflex.formats.pddl.expressions import Expressions
from planflex.formats.pddl.vocabulary import Scope, Vocabulary
from planflex.grounding.numbers import has_comparison
from planflex.model.names import shown
from planflex.model.numbers import Comparison
from planflex.model.operator import UpdateKind
from planflex.model.schema import (
    ALWAYS,
    Formula,
    Junction,
    LiftedEffect,
    LiftedUpdate,
    Parameter,
    junction,
)

_KINDS: dict[str, UpdateKind] = {kind: kind for kind in get_args(UpdateKind)}


class Context(NamedTuple):
    """The `forall`s and `when`s around an effect."""

    scope: Scope
    when: Formula = ALWAYS
    over: tuple[Parameter, ...] = ()


class Changes(NamedTuple):
    """What happens at one instant."""

    effects: list[LiftedEffect]
    updates: list[LiftedUpdate]


class Durative(NamedTuple):
    """`conditions` and `changes` go by time specifier."""

    limits: tuple[Comparison, ...]
    conditions: dict[str, Junction]
    changes: dict[str, Changes]


class Effects:
    """`predicates` and `functions` gather the names of all that the effects change."""

    def __init__(self, names: Vocabulary, conditions: Conditions, expressions: Expressions) -> None:
        self._names = names
        self._report = names.report
        self._conditions = conditions
        self._expressions = expressions
        self.predicates: set[str] = set()
        self.functions: set[str] = set()
        self.has_numeric_guards = False

    def read(self, parent: Form, forms: Form, context: Context, changes: Changes) -> None:
        """Add to `changes` the effects `forms` of `parent`."""
        scope, when, over = context
        for form in forms:
            if isinstance(form, str):
                raise self._report.expected("an effect in parentheses", parent, form)
            keyword = head(form)
            if keyword == "not":
                if len(form) != 2 or isinstance(form[1], str):
                    raise self._report.expected("(not (PREDICATE ...))", form)
                changes.effects.append(self._effect(form[1], False, context))
            elif keyword == "and":
                self.read(form, form[1:], context, changes)
            elif keyword == "when":
                self._conditions.check_length(form, 3, "(when CONDITION EFFECT)")
                both = junction(True, [when, self._conditions.read(form, form[1], scope)])
                self.read(form, form[2:], Context(scope, both, over), changes)
            elif keyword == "forall":
                variables, inner = self._conditions.quantified(form, scope)
                self.read(form, form[2:], Context(inner, when, over + variables), changes)
            elif keyword in _KINDS and not self._conditions.is_atom(form):
                changes.updates.append(self._update(_KINDS[keyword], form, context))
            elif form:
                changes.effects.append(self._effect(form, True, context))

    def _effect(self, form: Form, value: bool, context: Context) -> LiftedEffect:
        fact = self._conditions.fact(form, context.scope, value)
        predicate = fact.atom[0]
        if predicate not in self.predicates:
            if predicate == "=" or predicate in self._names.derived:
                kind = "equality" if predicate == "=" else f"the derived {shown(predicate)}"
                raise self._report.error(f"an effect cannot change {kind}", form)
            self.predicates.add(predicate)
        if context.when is not ALWAYS and has_comparison(context.when):
            self.has_numeric_guards = True
        return LiftedEffect(fact, context.when, context.over)

    def _update(self, kind: UpdateKind, form: Form, context: Context) -> LiftedUpdate:
        self._conditions.check_length(form, 3, f"({kind} (FUNCTION ...) AMOUNT)")
        fluent = self._expressions.fluent(form, form[1], context.scope)
        amount = self._expressions.read(form, form[2], context.scope, unfit=fluent[0].lower())
        self.functions.add(fluent[0])
        return LiftedUpdate(kind, fluent, amount, context.when, context.over)
