"""What a run of `relax` found, and how it got there."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from planflex.model.block import BlockPlan
from planflex.model.operator import Cost, Operator
from planflex.model.options import Options


class Progress(NamedTuple):
    """The best plan's figures at one moment, in seconds since the run began."""

    phase: str
    flex: float
    cost: Cost
    seconds: float


class Phase(NamedTuple):
    """The best plan's figures when a phase ended, and the seconds that the phase took."""

    name: str
    flex: float
    cost: Cost
    seconds: float


class Ground(NamedTuple):
    """The size of the task as a method ground it. Only facts that matter and can change count."""

    operators: int
    facts: int


@dataclass(frozen=True)
class Outcome:
    """A verified plan and the record of its making.

    `optimal` is None unless an exact method ran, and then says whether it proved its optimum.
    `notes` tell the user what limited the run.
    """

    plan: BlockPlan
    given: tuple[Operator, ...]
    options: Options
    phases: tuple[Phase, ...] = ()
    improvements: tuple[Progress, ...] = ()
    optimal: bool | None = None
    notes: tuple[str, ...] = ()
    interrupted: bool = False
    ground: Ground | None = None
