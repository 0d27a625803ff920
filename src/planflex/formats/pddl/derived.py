"""Derived predicates: their rules, put into layers and ground."""

from collections.abc import Sequence
from typing import NamedTuple

from planflex.formats.lisp import Form, head
from planflex.formats.pddl.conditions import Conditions
from planflex.formats.pddl.report import Report
from planflex.formats.pddl.vocabulary import Vocabulary
from planflex.grounding.rules import RulesTooLargeError, with_ground_rules
from planflex.model.frozen import replace
from planflex.model.logic import Fact
from planflex.model.names import shown
from planflex.model.schema import LiftedEffect, facts_in
from planflex.model.task import Task


class Derivation(NamedTuple):
    """A `(:derived ...)` section, read as a quantified effect that makes its head."""

    effect: LiftedEffect
    section: Form

    @property
    def predicate(self) -> str:
        return self.effect.fact.atom[0]


def read_derivations(
    sections: Sequence[Form], names: Vocabulary, conditions: Conditions
) -> list[Derivation]:
    heads = [_declared_head(section, names) for section in sections]
    derivations = []
    for section, form in zip(sections, heads, strict=True):
        over, scope = names.bind(form, {}, start=1)
        signature = names.predicates[head(form)]
        if signature.arity != len(over):
            raise names.report.error(signature.misfit(len(over)), form)
        names.derived.add(signature.name)
        atom = (signature.name, *(parameter.name for parameter in over))
        body = conditions.read(section, section[2], scope)
        derivations.append(Derivation(LiftedEffect(Fact(atom), body, over), section))
    return derivations


def with_rules(derivations: Sequence[Derivation], task: Task, report: Report) -> Task:
    assert task.statement
    layer_of = _layers(derivations, report)
    rules = tuple((layer_of[each.predicate], each.effect) for each in derivations)
    try:
        return with_ground_rules(replace(task, statement=task.statement._replace(rules=rules)))
    except RulesTooLargeError as error:
        section = next(each.section for each in derivations if each.effect is error.rule)
        raise report.error(error.cause, section) from None


def _declared_head(section: Form, names: Vocabulary) -> Form:
    form = section[1] if len(section) == 3 else None
    if not isinstance(form, list) or head(form) == "=":
        raise names.report.expected("(:derived (PREDICATE VARIABLES) CONDITION)", section)
    if head(form) not in names.predicates:
        names.declare(names.predicates, section, form)
        # Its other rules may be for other types.
        names.predicates[head(form)] = names.predicates[head(form)].untyped()
        names.report.warn("{} is missing from :predicates", form)
    return form


def _layers(derivations: Sequence[Derivation], report: Report) -> dict[str, int]:
    """For each derived predicate, the lowest layer above all that it negates."""
    layers = {derivation.predicate: 0 for derivation in derivations}
    uses = {
        (derivation.predicate, fact.atom[0], fact.value): derivation.section
        for derivation in derivations
        for fact in facts_in(derivation.effect.when)
        if fact.atom[0] in layers
    }
    negations = len([used for _, used, value in uses if not value])
    settled = False
    while not settled:
        settled = True
        for (user, used, value), section in uses.items():
            lowest = layers[used] if value else layers[used] + 1
            if layers[user] < lowest:
                layers[user], settled = lowest, False
                if lowest > negations:
                    raise report.error(
                        f"{shown(user)} rests on a predicate derived from its own negation", section
                    )
    return layers
