"""Every method, objective, reduction and planner, and what each supports."""

from __future__ import annotations

from typing import Literal, TypeAlias

from planflex.model.frozen import frozen
from planflex.support.table import Row, table

Habit: TypeAlias = Literal["never", "may", "must"]


@frozen()
class ObjectiveRow(Row):
    """The target is an `engine.objective.Objective`."""

    changes_steps: Habit = "may"


OBJECTIVES = table(
    ObjectiveRow("flex", "the most flex", "planflex.methods.objectives.flex:FLEX"),
    ObjectiveRow(
        "cost",
        "the least cost, then the most flex",
        "planflex.methods.objectives.cost:COST",
        changes_steps="must",
    ),
    ObjectiveRow(
        "makespan",
        "the shortest run, then the most flex",
        "planflex.methods.objectives.makespan:MAKESPAN",
    ),
    ObjectiveRow(
        "concurrency",
        "the most pairs of steps that may overlap, then the most flex",
        "planflex.methods.objectives.concurrency:CONCURRENCY",
    ),
)


@frozen()
class MethodRow(Row):
    """The target takes a `Run`, and improves on the plan that it holds."""

    makes_blocks: Habit = "never"
    changes_steps: Habit = "never"
    objectives: tuple[str, ...] = ("flex",)
    is_start: bool = False
    """Whether `--start` may name it."""
    takes_start: bool = False
    takes_planner: bool = False
    takes_as_published: bool = False
    exact: bool = False
    """Whether it can prove its plan the best of its kind."""
    keeps_sequence: bool = False
    """Whether the input is always one of its linearisations, also after a reduction."""
    leaves_idle_steps: bool = False
    takes_numbers: bool = False
    """Whether it handles numeric and durative plans."""
    extra: str | None = None
    """The optional dependencies that it needs."""


METHODS = table(
    MethodRow(
        "auto",
        "anneal blocks, orders and steps together",
        "planflex.methods.anneal:anneal",
        makes_blocks="may",
        changes_steps="may",
        objectives=tuple(OBJECTIVES),
        takes_numbers=True,
        takes_start=True,
    ),
    MethodRow(
        "eog",
        "drop the orderings that no causal link needs",
        "planflex.methods.eog:eog",
        is_start=True,
        keeps_sequence=True,
        takes_numbers=True,
    ),
    MethodRow(
        "bd",
        "block deordering",
        "planflex.methods.fibs.phases:bd",
        makes_blocks="must",
        takes_numbers=True,
        takes_start=True,
        takes_as_published=True,
    ),
    MethodRow(
        "fibs",
        "block deordering and block substitution",
        "planflex.methods.fibs.phases:fibs",
        makes_blocks="may",
        changes_steps="may",
        objectives=("flex", "cost", "concurrency"),
        takes_start=True,
        takes_planner=True,
        takes_numbers=True,
        takes_as_published=True,
        leaves_idle_steps=True,
    ),
    MethodRow(
        "md",
        "minimum deordering, by MaxSAT",
        "planflex.methods.maxsat:md",
        is_start=True,
        exact=True,
        extra="maxsat",
    ),
    MethodRow(
        "mr",
        "minimum reordering, by MaxSAT",
        "planflex.methods.maxsat:mr",
        is_start=True,
        exact=True,
        extra="maxsat",
    ),
    MethodRow(
        "mrr",
        "minimum reordering with other arguments, by MaxSAT",
        "planflex.methods.maxsat:mrr",
        changes_steps="must",
        is_start=True,
        exact=True,
        leaves_idle_steps=True,
        extra="maxsat",
    ),
    MethodRow(
        "mclcp",
        "the cheapest subset of the steps, least ordered, by MaxSAT",
        "planflex.methods.maxsat:mclcp",
        changes_steps="must",
        exact=True,
        extra="maxsat",
    ),
)

STARTS = table(*(method for method in METHODS.values() if method.is_start))

NO_REDUCTION = "none"

# A target takes a `Run`, and reduces its best plan.
REDUCTIONS = table(
    Row("inverse", "pairs of steps that undo each other", "planflex.methods.reduce:inverse"),
    Row("backward", "what no chain of links ties to the goal", "planflex.methods.reduce:backward"),
    Row("greedy", "a step or block, with all that it enables", "planflex.methods.reduce:greedy"),
    Row("gae", "the dearest such set first", "planflex.methods.reduce:gae"),
    Row("minimal", "all but the cheapest valid subsequence", "planflex.methods.reduce:minimal"),
)

# A target makes an `engine.subplans.planner.Planner`.
PLANNERS = table(
    Row("builtin", "the kernel's own search", "planflex.engine.subplans.builtin:BuiltinPlanner"),
    Row("lama", "Fast Downward's LAMA", "planflex.engine.subplans.lama:LamaPlanner"),
)
