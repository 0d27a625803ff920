"""Pinning where it has nothing to choose."""

from collections.abc import Sequence

from planflex.model.block import BlockPlan, in_sequence
from planflex.model.logic import TRUE, Fact, is_conjunction, mentioned
from planflex.model.operator import Operator, Step, plain_step
from planflex.model.task import Task


def plainly_pinned(task: Task, operators: Sequence[Operator]) -> BlockPlan:
    distinct = {id(operator): operator for operator in operators}
    steps = {key: plain_step(operator) for key, operator in distinct.items()}
    return sequence_of([steps[id(op)] for op in operators], frozenset(mentioned(task.goal)))


def sequence_of(steps: Sequence[Step], goal: frozenset[Fact]) -> BlockPlan:
    return BlockPlan(tuple(steps), in_sequence(range(len(steps))), goal)


def is_plain(task: Task, operators: Sequence[Operator]) -> bool:
    """Whether the operators and the goal are STRIPS, which leaves pinning nothing to choose."""
    conditions = [task.goal, *(operator.precondition for operator in operators)]
    if any(when is not TRUE for operator in operators for when, _ in operator.effects):
        return False
    predicates = (atom[0] for condition in conditions for atom, _ in mentioned(condition))
    uses_rules = bool(task.derived) and not task.derived.isdisjoint(predicates)
    return not uses_rules and all(map(is_conjunction, conditions))
