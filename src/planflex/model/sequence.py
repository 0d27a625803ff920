"""A sequential plan as it was written, before it is matched with a task."""

from collections.abc import Iterable
from typing import NamedTuple

from planflex.model.errors import Place
from planflex.model.frozen import frozen, replace
from planflex.model.logic import lisp
from planflex.model.numbers import Number


class Call(NamedTuple):
    """The name of one step, in any letter case, and where it stands."""

    action: str
    args: tuple[str, ...]
    place: Place | None = None
    time: Number | None = None
    duration: Number | None = None

    def __str__(self) -> str:
        return lisp((self.action, *self.args))


@frozen()
class Plan:
    """A sequential or timed plan, from `read_plan` or `parse_plan`.

    It holds names alone, so that it can be read without its task. `warnings` lists what was odd
    about its file. The other fields are for planflex itself.

    `goal_step` is a last step that seems to be of the planner's making.
    """

    calls: tuple[Call, ...]
    place: Place | None = None
    warnings: tuple[str, ...] = ()
    goal_step: Call | None = None
    lacks_gaps: bool = False
    """Whether it is in a form that leaves out the small gaps between dependent events."""

    def for_actions(self, actions: Iterable[str]) -> "Plan":
        """With `goal_step` as a step like any other, if it is one of the task's `actions`."""
        step = self.goal_step
        if step is None or step.action.lower() not in map(str.lower, actions):
            return self
        return replace(self, calls=(*self.calls, step), goal_step=None)
