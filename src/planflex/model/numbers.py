"""Exact numbers, and expressions over them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from math import prod
from operator import eq, ge, gt, le, lt, ne
from typing import TYPE_CHECKING, Literal, TypeAlias

from planflex.model import limits
from planflex.model.frozen import frozen

if TYPE_CHECKING:
    from fractions import Fraction

    Number: TypeAlias = int | Fraction
else:  # most tasks have only whole numbers, and `fractions` is slow to import
    from numbers import Rational

    Number = int | Rational

Fluent: TypeAlias = tuple[str, ...]
"""A function and its arguments."""

Values: TypeAlias = Mapping[Fluent, Number]
"""A fluent that is missing is undefined."""

Sign: TypeAlias = Literal["+", "-", "*", "/"]

UP, DOWN = 1, -1
"""The ways in which a number can move, as signs."""

_SHOWN_DIGITS = 12
_TOO_LARGE: int = 10**limits.VALUE_DIGITS


@frozen(slots=True)
class Arithmetic:
    """`+` and `*` take any number of operands, `/` two, and `-` one or two."""

    sign: Sign
    operands: tuple[Expression, ...]


Expression: TypeAlias = Number | Fluent | Arithmetic

Relation: TypeAlias = Literal["<", "<=", "=", "!=", ">=", ">"]

RELATIONS = {"<": lt, "<=": le, "=": eq, "!=": ne, ">=": ge, ">": gt}
_OPPOSITES: dict[Relation, Relation] = {
    "<": ">=",
    "<=": ">",
    "=": "!=",
    "!=": "=",
    ">=": "<",
    ">": "<=",
}


@frozen(slots=True)
class Comparison:
    """A numeric condition. Where a side has no value, it is false, and so is its negation."""

    relation: Relation
    left: Expression
    right: Expression

    def negated(self) -> Comparison:
        return Comparison(_OPPOSITES[self.relation], self.left, self.right)

    def holds(self, values: Values) -> bool:
        try:
            sides = value_of(self.left, values), value_of(self.right, values)
        except NoValueError:
            return False
        return bool(RELATIONS[self.relation](*sides))

    def fluents(self) -> list[Fluent]:
        return list(dict.fromkeys([*fluents_in(self.left), *fluents_in(self.right)]))

    def __str__(self) -> str:
        sides = f"{written(self.left)} {written(self.right)}"
        return f"(not (= {sides}))" if self.relation == "!=" else f"({self.relation} {sides})"


class NoValueError(Exception):
    """An expression or an effect has no value. The message names the fluent."""


def simplest(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


def quotient(top: Number | str, bottom: Number = 1) -> Number:
    """Exactly. `top` may be written out, as in `1.5` or `2/3`."""
    from fractions import Fraction

    return simplest(Fraction(top) if bottom == 1 else Fraction(top) / bottom)


class FoldedZero(int):
    """A divisor that was worked out to be 0. An error names its `origin`."""

    origin: Expression


def value_of(expression: Expression, values: Values) -> Number:
    """Raises NoValueError for an undefined fluent, or for a division by zero."""
    if isinstance(expression, tuple):
        if expression not in values:
            raise NoValueError(f"{written(expression)} has no value")
        return values[expression]
    if not isinstance(expression, Arithmetic):
        return expression
    first, *others = [value_of(operand, values) for operand in expression.operands]
    match expression.sign:
        case "+":
            return simplest(first + sum(others))
        case "-":
            return simplest(first - others[0] if others else -first)
        case "*":
            return simplest(first * prod(others))
    if others[0] == 0:
        divisor = expression.operands[1]
        origin = divisor.origin if isinstance(divisor, FoldedZero) else divisor
        since = "" if origin == 0 else f", since {written(origin)} is 0"
        raise NoValueError(f"{written(expression)} divides by zero{since}")
    return quotient(first, others[0])


def is_too_large(number: Number) -> bool:
    return abs(number.numerator) >= _TOO_LARGE or number.denominator >= _TOO_LARGE


def fluents_in(expression: Expression) -> Iterator[Fluent]:
    if isinstance(expression, tuple):
        yield expression
    elif isinstance(expression, Arithmetic):
        for operand in expression.operands:
            yield from fluents_in(operand)


def replaced(expression: Expression, stand_in: Callable[[Fluent], Expression]) -> Expression:
    if isinstance(expression, tuple):
        return stand_in(expression)
    if not isinstance(expression, Arithmetic):
        return expression
    return Arithmetic(expression.sign, tuple(replaced(e, stand_in) for e in expression.operands))


def written(expression: Expression) -> str:
    """As PDDL writes it, for people: a number with many digits is rounded."""
    if isinstance(expression, tuple):
        return f"({' '.join(expression)})"
    if isinstance(expression, Arithmetic):
        return f"({expression.sign} {' '.join(map(written, expression.operands))})"
    from decimal import Context

    rounded = Context(_SHOWN_DIGITS).divide(expression.numerator, expression.denominator)
    return f"{rounded:g}"
