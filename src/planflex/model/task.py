"""A planning task."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from planflex.model.frozen import field, frozen
from planflex.model.logic import Atom, Condition, Fact
from planflex.model.numbers import Expression, Fluent, Number, fluents_in
from planflex.model.schema import Formula, LiftedEffect, Schema

TypeMembers: TypeAlias = tuple[tuple[str, tuple[str, ...]], ...]
"""Each type, in lower case, with its objects and those of its subtypes."""


class Rule(NamedTuple):
    """A ground rule: the derived atom `head` is true wherever `body` is."""

    head: Atom
    body: Condition


def in_layers(rules: Iterable[tuple[int, Rule]]) -> tuple[tuple[Rule, ...], ...]:
    """Rules as a task holds them, given each with the number of its layer."""
    layers: dict[int, list[Rule]] = {}
    for layer, rule in rules:
        layers.setdefault(layer, []).append(rule)
    return tuple(tuple(layers[layer]) for layer in sorted(layers))


TOTAL_TIME: Fluent = ("total-time",)
"""Where steps take no time, it starts at 0 and each step increases it by 1.

In a temporal task it is the time of the last step's end, and only the metric mentions it.
"""


class TimedLiteral(NamedTuple):
    """All the facts that come about at one time, whatever the plan does."""

    time: Number
    facts: tuple[Fact, ...]


class Metric(NamedTuple):
    """What a numeric task asks of the last state, beside its goal.

    If it `is_total_cost`, then in every plan it is its first value plus the steps' costs, or less
    them if it is maximised. Otherwise a step's cost is only the part that no state affects.
    """

    expression: Expression
    maximise: bool = False
    is_total_cost: bool = False

    @property
    def is_time_alone(self) -> bool:
        """Then every plan costs 0, which says nothing."""
        return set(fluents_in(self.expression)) == {TOTAL_TIME}


class Statement(NamedTuple):
    """What grounding drops from a task, and a run needs once facts change by other means.

    Predicates and functions come with their numbers of arguments, and rules with their layers.
    """

    goal: Formula
    rules: tuple[tuple[int, LiftedEffect], ...]
    predicates: frozenset[tuple[str, int]]
    functions: frozenset[tuple[str, int]] = frozenset()
    variables: tuple[tuple[Atom, ...], ...] = ()
    """The atoms among the values of each SAS variable."""
    possible: frozenset[Atom] | None = None
    """If given, the ground rules take it that no other atom is ever true."""
    abbreviated: frozenset[str] = frozenset()
    """The derived predicates, in lower case, that were spelt out where used. No state has them."""


@frozen(eq=False)
class Task:
    """A planning task, from `read_task` or `parse_task`. Only its goal and rules are ground.

    `warnings` lists what was read in spite of a fault. The other fields are for planflex itself.

    `initial` holds the basic atoms that are true at first, static ones included. `fluents` names
    the predicates that an effect writes, and `derived` those that rules define. `rules` come in
    layers, and a body negates only derived atoms of earlier layers. If any condition uses equality,
    `initial` holds `(= x x)` for each of the `objects`. Several schemas may share a name.
    `omissions` tells the user why an operator of the original task may be missing from this one.

    `numbers` holds the first value of each function. `varying` names the functions that effects
    change. It is empty in a classical task, where action costs take the place of the `metric`.
    """

    name: str
    schemas: Sequence[Schema]
    initial: frozenset[Atom]
    goal: Condition
    fluents: frozenset[str]
    derived: frozenset[str] = frozenset()
    rules: tuple[tuple[Rule, ...], ...] = ()
    numbers: Mapping[Fluent, Number] = field(default={})
    warnings: tuple[str, ...] = ()
    objects: tuple[str, ...] = ()
    omissions: str = ""
    varying: frozenset[str] = frozenset()
    metric: Metric | None = None
    literals: tuple[TimedLiteral, ...] = ()
    is_temporal: bool = False
    """Whether it has durative actions or timed `literals`, which are in order of time."""
    has_numeric_guards: bool = False
    """Whether an effect depends on a comparison. Even one of constants may lack a value."""
    statement: Statement | None = None
    types: TypeMembers = ()

    @property
    def is_numeric(self) -> bool:
        return bool(self.varying) or self.metric is not None or self.has_numeric_guards
