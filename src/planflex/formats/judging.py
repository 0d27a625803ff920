"""Judging the plan or the result that a file holds, whoever wrote it."""

import re
from typing import Literal

from planflex import verify
from planflex.formats.plan.lines import time_of
from planflex.formats.result.events import is_temporal
from planflex.formats.result.outline import Outline
from planflex.formats.result.values import read_facts
from planflex.grounding.instantiate import Operators
from planflex.grounding.plans import checked_operators
from planflex.model.errors import InputError, InvalidPlanError
from planflex.model.frozen import frozen
from planflex.model.names import shown
from planflex.model.numbers import Number
from planflex.model.sequence import Plan
from planflex.model.task import Task
from planflex.verify.tolerance import TOLERANCE

_TOLERANCE = r"(?a)(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\d+/[1-9]\d*"


@frozen()
class Verdict:
    """What `check` found. It is true only if the plan is valid.

    Attributes:
        status: `"valid"`, `"invalid"`, or `"undecided"` if neither could be shown.
        message: What is wrong, in words, which number the steps from 1.
        counterexample: The indices of a result's steps, from 0, in an order that fails. For a
            temporal result it lists events instead, by their places in the file's `events`.
    """

    status: Literal["valid", "invalid", "undecided"]
    message: str = ""
    counterexample: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return self.status == "valid"


def tolerance_of(given: object) -> Number:
    """What a caller passed, as the decimal that it prints as. None is VAL's default."""
    if given is None:
        return TOLERANCE
    text = str(given)
    tolerance = time_of(text) if re.fullmatch(_TOLERANCE, text) else None
    if tolerance is None:
        raise InputError(f"the tolerance should be 0 or a number such as 0.001, not {shown(text)}")
    return tolerance


def judge(task: Task, subject: Plan | Outline, tolerance: Number = TOLERANCE) -> Verdict:
    """`tolerance` matters only to a plan for a temporal task."""
    try:
        if isinstance(subject, Plan) and task.is_temporal:
            from planflex.grounding.timed import accepted

            accepted(task, subject, tolerance)
            return Verdict("valid")
        if isinstance(subject, Plan):
            checked_operators(task, subject)
            return Verdict("valid")
        found = _judge_result(task, subject)
    except InvalidPlanError as error:
        return Verdict("invalid", str(error))
    if found.status == "valid":
        return Verdict("valid")
    return Verdict(found.status, f"{subject.place}: {found.message}", found.counterexample or ())


def is_of_events(task: Task, outline: Outline) -> bool:
    return task.is_temporal or is_temporal(outline.document)


def _judge_result(task: Task, outline: Outline) -> verify.Verdict:
    if is_of_events(task, outline):
        from planflex.formats.judging_events import judge_events

        return judge_events(task, outline)
    operators = tuple(map(Operators(task).get, outline.calls))
    return verify.check_blocks(task, operators, outline.root, _hints(outline))


def _hints(outline: Outline) -> verify.Hints | None:
    """The needs that the file claims. Another program's may lack them, or mean other things."""
    try:
        needs = [read_facts(step.get("needs")) for step in outline.document.get("steps").items()]
        return verify.Hints(needs, read_facts(outline.document.get("task").get("needs")))
    except InputError:
        return None
