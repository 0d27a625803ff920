"""The library's way to a verdict."""

import os
from fractions import Fraction

from planflex.api.result import Result, record_of
from planflex.formats.inputs import holds_result
from planflex.formats.judging import Verdict, judge, tolerance_of
from planflex.formats.plan.read import plan_of
from planflex.formats.result.outline import Outline, read_outline
from planflex.formats.result.write import write_record
from planflex.formats.text import FilePath, read_source, refuse_text
from planflex.model.sequence import Plan
from planflex.model.task import Task
from planflex.support.arguments import require


def check(
    task: Task, plan: Plan | Result | FilePath, *, tolerance: float | Fraction | None = None
) -> Verdict:
    """Whether `plan` solves `task`: for a result, in every linearisation.

    Args:
        task: What `read_task` or `parse_task` returns.
        plan: A plan, a result, or the path of a file that holds either.
        tolerance: For a timed plan: events under a tenth of this apart are one instant. It means
            what it does in VAL, and is 0.01 by default.

    Returns:
        A verdict, which is true only if the plan is valid. An invalid plan raises nothing.
    """
    require(task, Task, "the task should be what read_task or parse_task returns")
    return judge(task, _subject(plan), tolerance_of(tolerance))


def _subject(plan: Plan | Result | FilePath) -> Plan | Outline:
    if isinstance(plan, Plan):
        return plan
    if isinstance(plan, Result):
        return read_outline(write_record(record_of(plan)).decode(), "result")
    require(plan, str | os.PathLike, "the plan should be a Plan, a Result or a path")
    refuse_text(plan, "parse_plan(text) reads a plan from a string")
    source = read_source(plan)
    return read_outline(source.text, source.name) if holds_result(source) else plan_of(source)
