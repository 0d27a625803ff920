"""What makes one plan better than another, and how to search for that."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol

from planflex.analysis.record import Record
from planflex.model.frozen import frozen, replace
from planflex.model.numbers import Number
from planflex.model.operator import Cost


class Measured(Protocol):
    """What an objective may ask of a plan."""

    @property
    def flex(self) -> float: ...

    @property
    def exact_cost(self) -> Cost: ...

    @property
    def kernel_lead(self) -> float: ...


class Recipe(NamedTuple):
    """One round of annealing. Its numbers are in ordered pairs for each step of the plan."""

    weights: Mapping[str, float]
    """Of each group of moves, in the round's work."""
    hot: float
    cold: float
    thrift: float = 0
    """What it is worth to save one step's cost, which later moves may spend."""
    fine: float = 0
    """What it costs to exceed the input's cost by as much, for a while."""
    overdraft: float = 0
    """By how many steps a detour may exceed the input's cost, on the way to a better plan.

    A step that is free of all others gains up to 1, so a lower `fine` would never bring it back.
    """
    loyalty: float = 0
    """What it costs to add a step to the input, or to remove one."""
    leash: float = math.inf
    """How far the search may stray from its best plan: blocks break more easily than they form."""
    opening: bool = False
    """Whether the round is for the objective's lead, rather than for flex at that lead."""


class Opening(NamedTuple):
    """A search for the objective's lead, which gets a `share` of the effort before flex does."""

    recipes: tuple[Recipe, ...]
    share: Number


@frozen()
class Objective:
    """The better plan has the smaller lead, and then the more flex.

    The kernel has an objective of the same `name`, which gives the search its slope.
    """

    name: str
    lead: Callable[[Measured], Cost | float] | None = None
    opening: Opening | None = None
    effort: Number = 1
    """How much more work than flex's the search gets without a time limit."""
    needs_footprints: bool = False
    """Whether it asks which steps may overlap."""
    needs_durations: bool = False
    never_above_input: bool = False
    """Whether not even a start or a reduction may raise the lead above the input's."""
    finish: Callable[[Record], Record] | None = None
    """What is done to the best plan once it has left the engine."""
    timed_lead: Callable[[Record], Cost | float] | None = None
    """The lead of a temporal plan, once its events are ordered."""
    durations: tuple[tuple[str, float], ...] = ()
    longest: float = math.inf

    def within(self, longest: float) -> "Objective":
        """The same among plans that take no longer. The kernel's lead puts all others last."""
        return replace(
            self,
            lead=lambda plan: plan.kernel_lead,
            needs_footprints=True,
            never_above_input=True,
            longest=longest,
        )

    def rank(self, plan: Measured) -> tuple[Cost | float, float]:
        """Smaller is better."""
        return self.lead(plan) if self.lead else 0, -plan.flex

    def prefers(self, one: Measured, other: Measured) -> bool:
        return self.rank(one) < self.rank(other)
