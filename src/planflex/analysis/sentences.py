"""One reason, in plain words and without its full stop. Steps count from 1 here."""

from collections.abc import Callable
from fractions import Fraction

from planflex.analysis.fluents import helpful_directions, needed_comparisons
from planflex.analysis.reason import Reason
from planflex.analysis.record import Record
from planflex.analysis.shortfalls import Shortfall
from planflex.model.logic import TRUE, comparisons_in, lisp
from planflex.model.numbers import DOWN, UP, Comparison, Fluent, Number, fluents_in, written
from planflex.model.operator import Operator, Update
from planflex.verify.tolerance import TOLERANCE

_BOUNDS = {
    "<": "less than",
    "<=": "at most",
    "=": "exactly",
    "!=": "other than",
    ">=": "at least",
    ">": "more than",
}
_VERBS = {
    "assign": ("sets", "set", "to"),
    "increase": ("increases", "increase", "by"),
    "decrease": ("decreases", "decrease", "by"),
    "scale-up": ("multiplies", "multiply", "by"),
    "scale-down": ("divides", "divide", "by"),
}


def _by_number(step: int) -> str:
    return f"step {step + 1}"


def describe(
    record: Record,
    reason: Reason,
    name: Callable[[int], str] = _by_number,
    duration: Callable[[int], Number | None] = lambda _: None,
) -> str:
    """`duration` gives one for an event that starts a durative step."""
    if reason.is_numeric:
        return _describe_numeric(record, reason, name, duration)
    first, second = name(reason.first), name(reason.second)
    atom = lisp(reason.fact.atom)
    wanted, unwanted = ("true", "false") if reason.fact.value else ("false", "true")
    if reason.kind == "turn":
        return f"{first} and {second} take turns over {atom}, and the schedule has {first} go first"
    if reason.kind == "producer-consumer":
        return f"{first} makes {atom} {wanted}, which {second} needs"
    if reason.kind == "consumer-deleter":
        return f"{first} needs {atom} to be {wanted}, and {second} can make it {unwanted}"
    return f"{first} can make {atom} {unwanted}, and {second} makes it {wanted} for what follows"


def describe_shortfall(shortfall: Shortfall) -> str:
    step, comparison, values = shortfall
    fluents = comparison.fluents()
    if undefined := [fluent for fluent in fluents if fluent not in values]:
        risk = f"{written(undefined[0])} could have no value"
    elif len(fluents) == 1 and helpful_directions(comparison, fluents[0]) == (UP,):
        risk = f"as little as {written(values[fluents[0]])} could be left"
    elif len(fluents) == 1 and helpful_directions(comparison, fluents[0]) == (DOWN,):
        risk = f"there could be as much as {written(values[fluents[0]])}"
    else:
        risk = " while ".join(f"{written(f)} could be {written(values[f])}" for f in fluents)
    return f"step {step + 1} {_need(comparison)}, and in the other order {risk}"


def update_of(operator: Operator, fluent: Fluent) -> Update | None:
    """The update that says most about how it changes `fluent`."""
    updates = [update for update in operator.updates if update.fluent == fluent]
    return min(updates, key=lambda update: update.commutes, default=None)


def change(update: Update) -> str:
    """`increases (money) by 5`."""
    does, do, preposition = _VERBS[update.kind]
    verb = does if update.when == TRUE else f"can {do}"
    return f"{verb} {written(update.fluent)} {preposition} {written(update.amount)}"


def _describe_numeric(
    record: Record,
    reason: Reason,
    name: Callable[[int], str],
    duration: Callable[[int], Number | None],
) -> str:
    fluent = reason.fact.atom
    clauses = []
    for step, role in zip((reason.first, reason.second), reason.kind.split("-"), strict=True):
        operator = record.plan.steps[step].operator
        update = update_of(operator, fluent)
        if update and role == "changer":
            clauses.append(f"{name(step)} {change(update)}")
        else:
            clauses.append(f"{name(step)} {_reading(operator, fluent, duration(step))}")
    return ", and then ".join(clauses)


def _reading(operator: Operator, fluent: Fluent, duration: Number | None) -> str:
    for update in operator.updates:
        if fluent in fluents_in(update.amount):
            return change(update)
    for comparison in needed_comparisons(operator):
        if fluent in comparison.fluents():
            return _need(comparison) + _of_duration(comparison, duration)
    comparisons = (found for part in operator.conditions() for found in comparisons_in(part))
    return f"depends on whether {next(c for c in comparisons if fluent in c.fluents())}"


def _of_duration(comparison: Comparison, duration: Number | None) -> str:
    """A duration that depends on the state stands among the conditions of the step's start."""
    for side in (comparison.left, comparison.right):
        if not duration or not isinstance(side, int | Fraction):
            continue
        if -TOLERANCE <= side - duration <= TOLERANCE:
            return f", where {written(side)} is its duration"
    return ""


def _need(comparison: Comparison) -> str:
    bound = f"{_BOUNDS[comparison.relation]} {written(comparison.right)}"
    if not any(fluents_in(comparison.left)):
        return f"needs {comparison}"
    return f"needs {written(comparison.left)} to be {bound}"
