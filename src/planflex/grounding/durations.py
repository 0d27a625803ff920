"""How long a step may take. A limit is a ground comparison with DURATION on its left."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor

from planflex.model.errors import InvalidPlanError
from planflex.model.frozen import replace
from planflex.model.logic import And, Fact, conjuncts
from planflex.model.names import shown
from planflex.model.numbers import (
    RELATIONS,
    Arithmetic,
    Comparison,
    Expression,
    NoValueError,
    Number,
    Values,
    fluents_in,
    replaced,
    simplest,
    value_of,
    written,
)
from planflex.model.operator import Operator
from planflex.model.schema import ALWAYS, DURATION, Formula, Schema
from planflex.model.sequence import Call

ROUNDING = Fraction(1, 100)
"""How far a printed duration may be from the domain's: some planners print two decimals."""

_DECIMALS = 6
_LAST_DIGIT = Fraction(1, 10**_DECIMALS)
_UPPER, _LOWER = ("=", "<=", "<"), ("=", ">=", ">")
_IN_WORDS = {"=": "", "<=": "at most ", ">=": "at least ", "<": "less than ", ">": "more than "}


class DurationError(InvalidPlanError):
    """A step cannot have the duration that it should. `problem` goes on from the step's name."""

    def __init__(self, call: Call, problem: str) -> None:
        when = "" if call.time is None else f"at time {written(call.time)}, "
        super().__init__(f"{when}{shown(str(call))} {problem}", call.place)


def least_duration(call: Call, limits: Sequence[Comparison], values: Values) -> Number:
    """The shortest that `limits` allow, to six decimals. It is 0 only if they fix it so."""
    least: Number = 0
    for limit in limits:
        bound = _bound(call, limit, values)
        if limit.relation == "=":
            return simplest(round(Fraction(bound), _DECIMALS))
        if limit.relation in (">=", ">"):
            rounded = floor(bound / _LAST_DIGIT) * _LAST_DIGIT
            is_enough = RELATIONS[limit.relation](rounded, bound)
            least = max(least, rounded if is_enough else rounded + _LAST_DIGIT)
    if least <= 0:
        raise DurationError(call, "has no duration, and the domain gives it no positive one")
    return simplest(least)


def exact_demands(
    call: Call, duration: Number, limits: Sequence[Comparison], values: Values
) -> Iterator[Comparison]:
    """What `duration` asks of a state, given the `values` with which it was planned."""
    for limit in limits:
        bound = _checked_bound(call, duration, limit, values)
        if not _varies(limit):
            continue
        if limit.relation != "=" and RELATIONS[limit.relation](duration, bound):
            yield Comparison(limit.relation, duration, limit.right)
        else:
            yield Comparison("=", limit.right, bound)


def rounded_demands(
    call: Call, duration: Number, limits: Sequence[Comparison]
) -> Iterator[Comparison]:
    """What holds in just those states in which `duration` is right, but for rounding."""
    for limit in limits:
        if not _varies(limit):
            _checked_bound(call, duration, limit, {})
            continue
        if limit.relation in _UPPER:
            yield Comparison(">=", limit.right, simplest(duration - ROUNDING))
        if limit.relation in _LOWER:
            yield Comparison("<=", limit.right, simplest(duration + ROUNDING))


def within_rounding(limit: Comparison) -> Iterator[Comparison]:
    """The same as `rounded_demands`, while the duration is still unknown."""
    if limit.relation in _UPPER:
        yield Comparison("<=", DURATION, Arithmetic("+", (limit.right, ROUNDING)))
    if limit.relation in _LOWER:
        yield Comparison(">=", DURATION, Arithmetic("-", (limit.right, ROUNDING)))


def is_rounded(call: Call, limits: Sequence[Comparison], values: Values) -> bool:
    """Whether its printed duration is not quite the one that the domain fixes."""
    fixed = (_bound(call, limit, values) for limit in limits if limit.relation == "=")
    return call.duration is not None and any(bound != call.duration for bound in fixed)


def demanding(operator: Operator, demands: Iterator[Comparison]) -> Operator:
    if added := tuple(demands):
        return replace(operator, precondition=And((*conjuncts(operator.precondition), *added)))
    return operator


def with_duration(schema: Schema, duration: Number) -> Schema:
    """With `duration` for `?duration` in all conditions and effects."""
    timing = schema.timing
    if timing:
        invariant = _in_formula(timing.invariant, duration)
        timing = timing._replace(invariant=invariant, end=with_duration(timing.end, duration))
    effects = [e._replace(when=_in_formula(e.when, duration)) for e in schema.effects]
    updates = [
        u._replace(when=_in_formula(u.when, duration), amount=_in_expression(u.amount, duration))
        for u in schema.updates
    ]
    return replace(
        schema,
        precondition=_in_formula(schema.precondition, duration),
        effects=tuple(effects),
        updates=tuple(updates),
        timing=timing,
    )


def _in_formula(formula: Formula, duration: Number) -> Formula:
    if isinstance(formula, Fact) or formula is ALWAYS:
        return formula
    if isinstance(formula, Comparison):
        left, right = (_in_expression(side, duration) for side in (formula.left, formula.right))
        return Comparison(formula.relation, left, right)
    return replace(formula, parts=tuple([_in_formula(part, duration) for part in formula.parts]))


def _in_expression(expression: Expression, duration: Number) -> Expression:
    return replaced(expression, lambda fluent: duration if fluent == DURATION else fluent)


def _varies(limit: Comparison) -> bool:
    return any(fluents_in(limit.right))


def _bound(call: Call, limit: Comparison, values: Values) -> Number:
    try:
        return value_of(limit.right, values)
    except NoValueError as error:
        raise DurationError(call, f"has an undefined duration: {error}") from None


def _checked_bound(call: Call, duration: Number, limit: Comparison, values: Values) -> Number:
    bound = _bound(call, limit, values)
    if RELATIONS[limit.relation](duration, bound) or -ROUNDING <= duration - bound <= ROUNDING:
        return bound
    problem = (
        f"takes {written(duration)}, but must take {_IN_WORDS[limit.relation]}{written(bound)}"
    )
    if _varies(limit):
        fluents = dict.fromkeys(fluents_in(limit.right))
        readings = ", ".join(f"{written(f)} is {written(values[f])}" for f in fluents)
        problem += f": it needs ({limit.relation} ?duration {written(limit.right)}), and {readings}"
    raise DurationError(call, problem)
