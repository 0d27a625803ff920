"""How a run of `relax` came to its plan."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from planflex.model.frozen import field, frozen
from planflex.model.operator import Cost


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


@frozen()
class History:
    """The record of a plan's making. `options` are the keywords of `relax`.

    `optimal` is None unless an exact method ran, and then says whether it proved its optimum.
    `notes` tell the user what limited the run.
    """

    options: Mapping[str, Any] = field(default={}, hashed=False)
    phases: tuple[Phase, ...] = ()
    improvements: tuple[Progress, ...] = ()
    optimal: bool | None = None
    notes: tuple[str, ...] = ()
    interrupted: bool = False
    ground: Ground | None = None
