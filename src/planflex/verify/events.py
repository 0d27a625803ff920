"""The verdict on all schedules of a plan of events, by way of the proof for blocks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING

from planflex.model.operator import Operator
from planflex.model.task import Task
from planflex.verify.blocks import check_blocks
from planflex.verify.verdict import VALID, Verdict

if TYPE_CHECKING:
    from planflex.model.events import EventPlan

MOST_TRIALS = 20


def check_events(task: Task, operators: Sequence[Operator], plan: EventPlan) -> Verdict:
    """Prove valid every schedule that `plan` allows, or find an order of events that fails.

    A counterexample holds places in `plan.events`.
    """
    from planflex.verify.event_rules import Rules
    from planflex.verify.probes import Probed

    if broken := Rules(task, operators, plan).first_broken():
        return Verdict("invalid", broken)
    probed = Probed(task, operators, plan)
    verdict = check_blocks(probed.task, probed.steps, probed.root)
    if verdict.status == "valid":
        return VALID
    doubted = verdict.doubted
    if verdict.counterexample is not None:
        doubted = probed.goal
        for order in islice(probed.with_goal_on_time(verdict.counterexample), MOST_TRIALS):
            if fault := probed.fault_in(order):
                return Verdict("invalid", fault, tuple(s for s in order if s < len(plan.events)))
    doubt = probed.claim(doubted)
    return Verdict("undecided", f"found no proof that {doubt}, and no schedule that fails")
