"""A sequential plan as it was written, before it is matched with a task."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from planflex.model.errors import Place
from planflex.model.logic import lisp


class Call(NamedTuple):
    """The name of one step, in any letter case, and where it stands."""

    action: str
    args: tuple[str, ...]
    place: Place | None = None

    def __str__(self) -> str:
        return lisp((self.action, *self.args))


@dataclass(frozen=True)
class Plan:
    """A planner's output."""

    calls: tuple[Call, ...]
    place: Place | None = None
    warnings: tuple[str, ...] = ()
