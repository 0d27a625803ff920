"""Ground rules from the rules that a task states."""

from collections.abc import Iterator, Sequence

from planflex.grounding.expand import Expander, Reachable, TooLargeError
from planflex.grounding.reachable import reachable
from planflex.model import limits
from planflex.model.errors import InputError
from planflex.model.frozen import replace
from planflex.model.logic import Atom, mentioned
from planflex.model.schema import ALWAYS, Formula, LiftedEffect, Schema, facts_in
from planflex.model.task import Rule, Task, in_layers

_FEW_PARTS = 20_000
"""Rules this small are ground at once. Finding what is reachable could take far longer."""


class RulesTooLargeError(InputError):
    def __init__(self, cause: str, rule: LiftedEffect) -> None:
        super().__init__(cause)
        self.rule = rule


def with_ground_rules(task: Task) -> Task:
    """With the rules for every derived atom that the goal or an action can depend on.

    Unless they are few, they leave out the atoms that can never be true.
    """
    assert task.statement
    stated = [rule for _, rule in task.statement.rules]
    layer_of = {rule.fact.atom[0]: layer for layer, rule in task.statement.rules}
    possible = None
    try:
        rules = _needed_rules(stated, task, _FEW_PARTS, None)
    except RulesTooLargeError:
        possible = reachable(task, stated)
        rules = _needed_rules(stated, task, limits.RULE_EXPANSION, possible)
    statement = task.statement._replace(possible=possible.atoms if possible else None)
    layers = in_layers((layer_of[rule.head[0]], rule) for rule in rules)
    return replace(task, rules=layers, statement=statement)


def _needed_rules(
    stated: Sequence[LiftedEffect], task: Task, limit: int, possible: Reachable | None
) -> list[Rule]:
    defining: dict[str, list[LiftedEffect]] = {}
    for rule in stated:
        defining.setdefault(rule.fact.atom[0], []).append(rule)
    expander = Expander(task.initial, task.fluents | task.derived, possible)
    expander.allow(limit)

    # An atom that an action mentions with variables stands for all instances of its predicate.
    used = [fact.atom for formula in _conditions(task.schemas) for fact in facts_in(formula)]
    whole = {atom[0] for atom in used if any(term[0] == "?" for term in atom)} & defining.keys()
    if possible is None:
        waiting: list[Atom] = [(name,) for name in defining if name in whole]
    else:
        waiting = sorted(atom for atom in possible.atoms if atom[0] in whole)
    named = [*used, *(fact.atom for fact in mentioned(task.goal))]
    one_by_one = defining.keys() - whole
    waiting += [atom for atom in named if atom[0] in one_by_one]
    seen: set[Atom] = set()
    rules: list[Rule] = []
    for atom in waiting:  # which grows on the way
        if atom in seen:
            continue
        seen.add(atom)
        for rule in defining[atom[0]]:
            try:
                new = _instances(rule, atom[1:], expander)
            except TooLargeError as error:
                raise RulesTooLargeError(f"the derived predicates {error}", rule) from None
            rules += new
            read = (fact.atom for _, body in new for fact in mentioned(body))
            waiting += [other for other in read if other[0] in one_by_one]
    return rules


def _instances(effect: LiftedEffect, args: Atom, expander: Expander) -> list[Rule]:
    """The ground rules whose heads have `args`, or all of them if there are no `args`."""
    binding = {}
    if args:
        for parameter, arg in zip(effect.over, args, strict=True):
            if arg not in expander.ranks(parameter.objects):
                return []
            binding[parameter.name] = arg
        effect = effect._replace(over=())
    return [Rule(fact.atom, when) for when, fact in expander.effects([effect], binding)]


def _conditions(schemas: Sequence[Schema]) -> Iterator[Formula]:
    for schema in schemas:
        yield schema.precondition
        yield from (effect.when for effect in schema.effects if effect.when is not ALWAYS)
        yield from (update.when for update in schema.updates)
        if schema.timing:
            yield schema.timing.invariant
            yield from _conditions([schema.timing.end])
