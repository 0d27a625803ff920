"""Actions before grounding. A term that starts with `?` is a variable."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from planflex.model.frozen import frozen
from planflex.model.logic import Atom, Fact
from planflex.model.numbers import Comparison, Expression, Fluent
from planflex.model.operator import Cost, UpdateKind

Binding: TypeAlias = dict[str, str]
"""An object for each of some variables."""


def substitute(atom: Atom, binding: Binding) -> Atom:
    return tuple(map(binding.get, atom, atom))


class Parameter(NamedTuple):
    """A variable and the objects of its type."""

    name: str
    objects: tuple[str, ...]


@frozen(slots=True)
class Junction:
    """For `every` binding of `over`, all `parts`; otherwise some part for some binding.

    With no variables this is a plain `and` or `or`.
    """

    every: bool
    parts: "tuple[Formula, ...]"
    over: tuple[Parameter, ...] = ()


Formula: TypeAlias = Fact | Comparison | Junction
"""A formula in negation normal form. Equality is the predicate `=`."""

ALWAYS = Junction(True, ())


def junction(every: bool, parts: Iterable[Formula], over: tuple[Parameter, ...] = ()) -> Junction:
    """A junction that takes in the parts of plain ones of its own kind."""
    flat: list[Formula] = []
    for part in parts:
        if not isinstance(part, Junction) or part.over:
            flat.append(part)
        elif part.every == every or len(part.parts) == 1:
            flat += part.parts
        else:
            flat.append(part)
    return Junction(every, tuple(flat), over)


def leaves(formula: Formula) -> Iterator[Fact | Comparison]:
    if isinstance(formula, Junction):
        for part in formula.parts:
            yield from leaves(part)
    else:
        yield formula


def facts_in(formula: Formula) -> Iterator[Fact]:
    return (leaf for leaf in leaves(formula) if isinstance(leaf, Fact))


class LiftedEffect(NamedTuple):
    """For each binding of `over` under which `when` holds, `fact` is written."""

    fact: Fact
    when: Formula = ALWAYS
    over: tuple[Parameter, ...] = ()


class LiftedUpdate(NamedTuple):
    """For each binding of `over` under which `when` holds, `fluent` changes."""

    kind: UpdateKind
    fluent: Fluent
    amount: Expression
    when: Formula = ALWAYS
    over: tuple[Parameter, ...] = ()


DURATION: Fluent = ("?duration",)


@frozen(slots=True)
class Schema:
    """An action. `args` are its parameters' names, or constants if it came ground.

    Its cost is `fixed_cost` plus the task's number for each of `cost_terms`, unless the task has
    a `metric`.
    """

    action: str
    args: tuple[str, ...]
    parameters: tuple[Parameter, ...]
    precondition: Formula
    effects: tuple[LiftedEffect, ...]
    fixed_cost: Cost
    cost_terms: tuple[Atom, ...] = ()
    updates: tuple[LiftedUpdate, ...] = ()
    timing: "Timing | None" = None

    @property
    def ends(self) -> "tuple[Schema, ...]":
        """Itself, which is its start, and its end if it is durative."""
        return (self, self.timing.end) if self.timing else (self,)


class Timing(NamedTuple):
    """The rest of a durative action, after its start. Each of `limits` has DURATION on its left."""

    limits: tuple[Comparison, ...]
    invariant: Formula
    end: Schema
