"""Facts, numbers, conditions and operators, to and from JSON."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar, get_args

from planflex.formats.result.node import Node
from planflex.model import limits
from planflex.model.frozen import replace
from planflex.model.logic import TRUE, And, Atom, Condition, Fact, Or
from planflex.model.numbers import (
    Arithmetic,
    Comparison,
    Expression,
    Fluent,
    Number,
    Relation,
    Sign,
    is_too_large,
    simplest,
)
from planflex.model.operator import Cost, Effect, Operator, Span, Update, UpdateKind

Word = TypeVar("Word", bound=str)

DEEPEST_CONDITION = 200

_RESERVED = re.compile(r"[%() ]")
_ESCAPED = re.compile(r"%(25|28|29|20)")
_FACT = re.compile(r"\(not \((?P<false>[^()]+)\)\)|\((?P<true>[^()]+)\)")
_FRACTION = re.compile(r"-?[0-9]{1,1000}/[1-9][0-9]{0,999}")
_REMEMBERED_FACTS = 1 << 16
_RELATIONS: tuple[Relation, ...] = get_args(Relation)
_SIGNS: tuple[Sign, ...] = get_args(Sign)
_UPDATE_KINDS: tuple[UpdateKind, ...] = get_args(UpdateKind)


@lru_cache(_REMEMBERED_FACTS)
def write_fact(fact: Fact) -> str:
    """The fact as PDDL writes it. A SAS file's names may hold anything, hence the escapes."""
    if not _RESERVED.search("".join(fact.atom)):
        return str(fact)
    words = (_RESERVED.sub(lambda found: f"%{ord(found[0]):X}", word) for word in fact.atom)
    return str(Fact(tuple(words), fact.value))


@lru_cache(_REMEMBERED_FACTS)
def _parse_fact(text: str) -> Fact | None:
    if not (match := _FACT.fullmatch(text)):
        return None
    value = match["true"] is not None
    words = match["true" if value else "false"].split(" ")
    atom = tuple(_ESCAPED.sub(lambda found: chr(int(found[1], 16)), word) for word in words)
    return Fact(atom, value)


def read_fact(node: Node) -> Fact:
    if (fact := _parse_fact(node.to(str))) is None:
        raise node.damaged("should be a fact, such as (at p1 n2) or (not (at p1 n2))")
    return fact


def read_atom(node: Node) -> Atom:
    atom, value = read_fact(node)
    if not value:
        raise node.damaged("should not be negated")
    return atom


def write_facts(facts: Iterable[Fact]) -> list[str]:
    return sorted(map(write_fact, facts))


def read_facts(node: Node) -> frozenset[Fact]:
    return frozenset(map(read_fact, node.items()))


def write_condition(condition: Condition) -> object:
    if isinstance(condition, Fact):
        return write_fact(condition)
    if isinstance(condition, Comparison):
        sides = [write_expression(condition.left), write_expression(condition.right)]
        return {condition.relation: sides}
    parts = list(map(write_condition, condition.parts))
    return parts if isinstance(condition, And) else {"or": parts}


def read_condition(node: Node, depth: int = 0) -> Condition:
    if depth > DEEPEST_CONDITION:
        raise node.damaged(f"is nested more than {DEEPEST_CONDITION} deep")
    if isinstance(node.value, list):
        return And(tuple(read_condition(part, depth + 1) for part in node.items()))
    if not isinstance(node.value, dict):
        return read_fact(node)
    if node.has("or") or not any(map(node.has, _RELATIONS)):
        return Or(tuple(read_condition(part, depth + 1) for part in node.get("or").items()))
    relation = only_key(node, _RELATIONS)
    sides = [read_expression(side, depth + 1) for side in node.get(relation).items()]
    if len(sides) != 2:
        raise node.get(relation).damaged("should hold the two sides of a comparison")
    return Comparison(relation, *sides)


def write_fluent(fluent: Fluent) -> str:
    return write_fact(Fact(fluent))


def read_fluent(node: Node) -> Fluent:
    fact = _parse_fact(node.to(str))
    if fact is None or not fact.value:
        raise node.damaged("should be a fluent, such as (charge r1)")
    return fact.atom


def write_expression(expression: Expression) -> object:
    if isinstance(expression, tuple):
        return write_fluent(expression)
    if isinstance(expression, Arithmetic):
        return {expression.sign: list(map(write_expression, expression.operands))}
    return write_cost(expression)


def read_expression(node: Node, depth: int = 0) -> Expression:
    if depth > DEEPEST_CONDITION:
        raise node.damaged(f"is nested more than {DEEPEST_CONDITION} deep")
    if isinstance(node.value, str) and node.value.startswith("("):
        return read_fluent(node)
    if not isinstance(node.value, dict):
        return read_number(node)
    sign = only_key(node, _SIGNS)
    operands = [read_expression(operand, depth + 1) for operand in node.get(sign).items()]
    if sign == "/" and len(operands) != 2:
        raise node.get(sign).damaged("should hold two operands")
    if sign == "-" and len(operands) > 2:
        raise node.get(sign).damaged("should hold one or two operands")
    if not operands:
        raise node.get(sign).damaged("should hold an operand")
    return Arithmetic(sign, tuple(operands))


def only_key(node: Node, keys: tuple[Word, ...]) -> Word:
    found = [key for key in keys if node.has(key)]
    if len(found) != 1:
        raise node.damaged(f"should have just one of the keys {', '.join(keys)}")
    return found[0]


def read_number(node: Node) -> Cost:
    number = simplest(read_cost(node))
    if is_too_large(number):
        raise node.damaged(f"has more than {limits.VALUE_DIGITS:,} digits")
    return number


def read_time(node: Node) -> Number:
    if (time := read_number(node)) < 0:
        raise node.damaged("should not be negative")
    return time


def write_cost(cost: Cost) -> int | str:
    return int(cost) if cost.denominator == 1 else str(cost)


def read_cost(node: Node) -> Cost:
    if type(node.value) is int:
        return node.value
    if isinstance(node.value, str) and _FRACTION.fullmatch(node.value):
        return Fraction(node.value)
    raise node.damaged('should be a whole number, or a fraction such as "5/2"')


def write_operator(operator: Operator) -> dict[str, object]:
    return {
        "action": operator.action,
        "args": operator.args,
        "cost": write_cost(operator.cost),
        "precondition": write_condition(operator.precondition),
        "effects": list(map(_write_effect, operator.effects)),
        **({"updates": list(map(_write_update, operator.updates))} if operator.updates else {}),
        **({"abridged": True} if operator.abridged else {}),
        **(_write_span(operator.span) if operator.span else {}),
    }


def _write_span(span: Span) -> dict[str, object]:
    return {
        "duration": write_cost(span.duration),
        "invariant": write_condition(span.invariant),
        "end": write_operator(span.end),
    }


def read_timed_operator(node: Node) -> Operator:
    """One of a temporal result, which has all the keys of a span or none."""
    start = read_operator(node)
    if not any(map(node.has, ("duration", "invariant", "end"))):
        return start
    duration, invariant = read_time(node.get("duration")), read_condition(node.get("invariant"))
    return replace(start, span=Span(duration, invariant, read_operator(node.get("end"))))


def read_operator(node: Node) -> Operator:
    return Operator(
        node.get("action").to(str),
        node.get("args").words(),
        read_condition(node.get("precondition")),
        tuple(map(_read_effect, node.get("effects").items())),
        read_cost(node.get("cost")),
        abridged=node.has("abridged") and node.get("abridged").to(bool),
        updates=tuple(
            map(_read_update, node.get("updates").items() if node.has("updates") else ())
        ),
    )


def _write_effect(effect: Effect) -> object:
    fact = write_fact(effect.fact)
    return fact if effect.when == TRUE else {"when": write_condition(effect.when), "then": fact}


def _read_effect(node: Node) -> Effect:
    if isinstance(node.value, dict):
        return Effect(read_condition(node.get("when")), read_fact(node.get("then")))
    return Effect(TRUE, read_fact(node))


def _write_update(update: Update) -> dict[str, object]:
    return {
        **({} if update.when == TRUE else {"when": write_condition(update.when)}),
        update.kind: write_fluent(update.fluent),
        "amount": write_expression(update.amount),
    }


def _read_update(node: Node) -> Update:
    when = read_condition(node.get("when")) if node.has("when") else TRUE
    kind = only_key(node, _UPDATE_KINDS)
    return Update(when, kind, read_fluent(node.get(kind)), read_expression(node.get("amount")))
