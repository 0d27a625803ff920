"""A relaxed plan, as users of the library see it."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property

from planflex import verify
from planflex.formats.output import write_output
from planflex.formats.result.read import read_record
from planflex.formats.result.write import write_record
from planflex.formats.text import Source, read_source
from planflex.model.errors import InputError, Place
from planflex.model.logic import lisp
from planflex.model.operator import Cost
from planflex.model.outcome import Phase
from planflex.model.record import Record


@dataclass(frozen=True)
class NumberedStep:
    """A step of a result. `index` is its place in `Result.steps`; `str` gives its PDDL form."""

    index: int
    action: str
    args: tuple[str, ...]
    cost: Cost

    def __str__(self) -> str:
        return lisp((self.action, *self.args))


@dataclass(frozen=True, repr=False)
class Result:
    """A block plan in which every linearisation is valid. It comes from `relax` or `load`."""

    _record: Record

    @property
    def flex(self) -> float:
        """The share of pairs of steps that may run in either order."""
        return self._record.outcome.plan.flex

    @property
    def cost(self) -> Cost:
        """The sum of the steps' costs, exactly: an int or a Fraction."""
        return self._record.outcome.plan.cost

    @cached_property
    def steps(self) -> tuple[NumberedStep, ...]:
        """The steps, in a valid order."""
        operators = (step.operator for step in self._record.outcome.plan.steps)
        return tuple(NumberedStep(i, o.action, o.args, o.cost) for i, o in enumerate(operators))

    @property
    def phases(self) -> tuple[Phase, ...]:
        """Each phase's name, the flex and cost that it ended with, and the seconds it took."""
        return self._record.outcome.phases

    @property
    def optimal(self) -> bool | None:
        """Whether an exact method proved its optimum; None if no exact method ran."""
        return self._record.outcome.optimal

    @property
    def notes(self) -> tuple[str, ...]:
        """What limited the run, in words."""
        return self._record.outcome.notes

    def precedes(self, first: int, second: int) -> bool:
        """Whether the step with index `first` runs before `second` in every linearisation."""
        for index in (first, second):
            if index not in range(len(self.steps)):
                raise InputError(f"there is no step {index!r}: the plan has {len(self.steps)}")
        return self._record.precedes(first, second)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result file. An older file at `path` stays whole if that fails."""
        write_output(path, write_record(self._record))

    def __repr__(self) -> str:
        return f"<Result: {len(self.steps)} steps, flex {self.flex:.3f}, cost {self.cost}>"


def load(path: str | os.PathLike[str]) -> Result:
    """Read a result file that planflex wrote."""
    return result_of(read_source(path))


def result_of(source: Source) -> Result:
    """The plan is proved against what the file says of its task, since it may be executed next."""
    record = read_record(source.text, source.name)
    verdict = verify.check_plan(record.task, record.outcome.plan)
    if verdict.status != "valid":
        raise InputError(f"damaged result: {verdict.message}", Place(source.name))
    return Result(record)
