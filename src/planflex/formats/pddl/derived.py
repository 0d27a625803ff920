"""Derived predicates: their rules, put into layers and ground."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planflex.formats.lisp import Form, head
from planflex.formats.pddl.conditions import Conditions
from planflex.formats.pddl.report import Report
from planflex.formats.pddl.vocabulary import Vocabulary
from planflex.model import limits
from planflex.model.expand import Expander, TooLargeError
from planflex.model.logic import FALSE, Fact
from planflex.model.names import shown
from planflex.model.schema import Formula, LiftedEffect
from planflex.model.task import Rule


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
        atom = names.atom([form[0], *scope], scope) if len(form) > 1 else names.atom(form, {})
        body = conditions.read(section, section[2], scope)
        derivations.append(Derivation(LiftedEffect(Fact(atom), body, over), section))
    return derivations


def ground_rules(
    derivations: Sequence[Derivation], expander: Expander, report: Report
) -> tuple[tuple[Rule, ...], ...]:
    layer_of = _layers(derivations, report)
    layers: dict[int, list[Rule]] = {}
    expander.allow(limits.RULE_EXPANSION)
    for derivation in derivations:
        try:
            effects = list(expander.effects([derivation.effect], {}))
        except TooLargeError as error:
            raise report.error(f"the derived predicates {error}", derivation.section) from None
        rules = (Rule(fact.atom, when) for when, fact in effects if when is not FALSE)
        layers.setdefault(layer_of[derivation.predicate], []).extend(rules)
    return tuple(tuple(layers[layer]) for layer in sorted(layers) if layers[layer])


def _declared_head(section: Form, names: Vocabulary) -> Form:
    if len(section) != 3 or isinstance(form := section[1], str) or head(form) == "=":
        raise names.report.expected("(:derived (PREDICATE VARIABLES) CONDITION)", section)
    if head(form) not in names.predicates:
        names.declare(names.predicates, section, form)
        names.report.warn("{} is missing from :predicates", form)
    return form


def _layers(derivations: Sequence[Derivation], report: Report) -> dict[str, int]:
    """For each derived predicate, the lowest layer above all that it negates."""
    layers = {derivation.predicate: 0 for derivation in derivations}
    uses = {
        (derivation.predicate, fact.atom[0], fact.value): derivation.section
        for derivation in derivations
        for fact in _facts(derivation.effect.when)
        if fact.atom[0] in layers
    }
    negations = sum(not value for _, _, value in uses)
    settled = False
    while not settled:
        settled = True
        for (user, used, value), section in uses.items():
            if layers[user] < (lowest := layers[used] + (not value)):
                layers[user], settled = lowest, False
                if lowest > negations:
                    cause = f"{shown(user)} rests on a predicate derived from its own negation"
                    raise report.error(cause, section)
    return layers


def _facts(formula: Formula) -> Iterator[Fact]:
    if isinstance(formula, Fact):
        yield formula
    else:
        for part in formula.parts:
            yield from _facts(part)
