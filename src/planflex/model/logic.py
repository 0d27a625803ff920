"""Atoms, facts and ground conditions."""

from collections.abc import Container, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from planflex.model.frozen import frozen
from planflex.model.numbers import Comparison, Values

Atom: TypeAlias = tuple[str, ...]
"""A predicate and its arguments, spelt as they were declared."""


def lisp(words: tuple[str, ...]) -> str:
    """An atom or a step as PDDL writes it."""
    return f"({' '.join(words)})"


class Fact(NamedTuple):
    """An atom with a truth value."""

    atom: Atom
    value: bool = True

    def negated(self) -> "Fact":
        return Fact(self.atom, not self.value)

    def __str__(self) -> str:
        return lisp(self.atom) if self.value else f"(not {lisp(self.atom)})"


@frozen(slots=True)
class And:
    parts: "tuple[Condition, ...]"


@frozen(slots=True)
class Or:
    parts: "tuple[Condition, ...]"


Condition: TypeAlias = Fact | Comparison | And | Or
"""A ground formula in negation normal form."""

TRUE = And(())
FALSE = Or(())

NO_VALUES: Values = MappingProxyType({})


def holds(condition: Condition, state: Container[Atom], values: Values = NO_VALUES) -> bool:
    """Whether `condition` is true where just the atoms of `state` are."""
    if isinstance(condition, Fact):
        return (condition.atom in state) == condition.value
    if isinstance(condition, Comparison):
        return condition.holds(values)
    enough = all if isinstance(condition, And) else any
    return enough(holds(part, state, values) for part in condition.parts)


def combine(every: bool, parts: Iterable[Condition]) -> Condition:
    """The flat `And` (if `every`) or `Or` of `parts`, with TRUE and FALSE folded away."""
    kind, decisive = (And, Or) if every else (Or, And)
    kept: list[Condition] = []
    for part in parts:
        if isinstance(part, kind):
            kept += part.parts
        elif isinstance(part, decisive) and not part.parts:
            return FALSE if every else TRUE
        else:
            kept.append(part)
    if len(kept) > 1:
        return kind(tuple(kept))
    if kept:
        return kept[0]
    return TRUE if every else FALSE


def negation(condition: Condition) -> Condition:
    if isinstance(condition, Fact | Comparison):
        return condition.negated()
    return combine(isinstance(condition, Or), map(negation, condition.parts))


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    return condition.parts if isinstance(condition, And) else (condition,)


def mentioned(condition: Condition) -> Iterator[Fact]:
    """Every fact that stands in `condition`."""
    if isinstance(condition, Fact):
        yield condition
    elif not isinstance(condition, Comparison):
        for part in condition.parts:
            yield from mentioned(part)


def comparisons_in(condition: Condition) -> Iterator[Comparison]:
    if isinstance(condition, Comparison):
        yield condition
    elif not isinstance(condition, Fact):
        for part in condition.parts:
            yield from comparisons_in(part)


def atoms_behind(
    conditions: Iterable[Condition], bodies: Mapping[Atom, list[Condition]]
) -> set[Atom]:
    """The atoms in `conditions`, in the rules that derive those, and so on."""
    atoms: set[Atom] = set()
    waiting = list(conditions)
    while waiting:
        for atom, _ in mentioned(waiting.pop()):
            if atom not in atoms:
                atoms.add(atom)
                waiting += bodies.get(atom, ())
    return atoms


def is_conjunction(condition: Condition) -> bool:
    """Whether `condition` says no more and no less than that all its facts hold."""
    if isinstance(condition, Fact):
        return True
    return isinstance(condition, And) and all(map(is_conjunction, condition.parts))
