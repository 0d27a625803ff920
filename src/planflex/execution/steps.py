"""Steps as callers hold them."""

from collections.abc import Sequence
from dataclasses import dataclass

from planflex.model.errors import InputError
from planflex.model.logic import lisp
from planflex.model.names import counted, shown
from planflex.model.numbers import Number
from planflex.model.operator import Cost, Operator


@dataclass(frozen=True)
class NumberedStep:
    """A step of a result. `str` gives its PDDL form, such as `(move a b)`.

    Attributes:
        index: Its place in `Result.steps`, from 0. Messages, pictures and commands use its number
            instead, which counts from 1: "step 3" has index 2.
        action: The name of its action.
        args: The names of its objects.
        cost: What it costs, exactly: an int or a Fraction.
        duration: The planned one of a durative step, and None for a plain step.
    """

    index: int
    action: str
    args: tuple[str, ...]
    cost: Cost
    duration: Number | None = None

    def __str__(self) -> str:
        return lisp((self.action, *self.args))


def numbered(index: int, operator: Operator) -> NumberedStep:
    duration = operator.span.duration if operator.span else None
    return NumberedStep(index, operator.action, operator.args, operator.cost, duration)


def step_name(step: NumberedStep) -> str:
    """For messages, which count from 1."""
    return f"step {step.index + 1} {shown(str(step))}"


def index_in(steps: Sequence[NumberedStep], step: NumberedStep | int) -> int:
    """The index of a step that a caller named, if it is one of `steps`."""
    if isinstance(step, NumberedStep):
        if step not in steps[step.index : step.index + 1]:
            raise InputError(f"{step}, with index {step.index}, is not a step of this plan")
        return step.index
    if not hasattr(step, "__index__"):
        raise InputError(f"expected a step or its index, not {step!r}")
    if not 0 <= step < len(steps):
        indices = f", with indices 0 to {len(steps) - 1}" if steps else ""
        has = f"the plan has {counted(len(steps), 'step')}{indices}"
        raise InputError(f"there is no step {step} by index: {has}")
    return int(step)
