"""A local search over the choices that pinning has."""

from collections.abc import Callable

from planflex.engine.pinning.pinner import Pinner
from planflex.engine.pinning.pins import Choice
from planflex.engine.pinning.plain import is_plain
from planflex.model.block import BlockPlan
from planflex.model.operator import Cost
from planflex.model.task import Task
from planflex.support.grouping import grouped

LEAST_TRIES = 2
MOST_WORK = 400_000
"""In units of `Pinner.size`: a second or so, where pinning costs far more than scoring."""


def repin(
    task: Task,
    pinned: BlockPlan,
    rank: Callable[[BlockPlan], tuple[Cost | float, ...]],
    tries: int,
    stopped: Callable[[], bool],
) -> BlockPlan:
    """The pins of the same sequence with the lowest rank found; `pinned` unless one beats it."""
    operators = [step.operator for step in pinned.steps]
    if tries <= 0 or stopped() or is_plain(task, operators):
        return pinned
    pinner = Pinner(task, operators)
    chosen: frozenset[Choice] = frozenset()
    best, choices = pinner.pin(chosen)
    if not choices and best == pinned:
        return pinned
    best_rank = rank(best)
    tries = min(tries, LEAST_TRIES + MOST_WORK // (1 + pinner.size))
    moves, tried = _moves(choices), set[frozenset[Choice]]()
    while moves and len(tried) < tries and not stopped():
        move = moves.pop()
        trial = chosen - move if move <= chosen else chosen | move
        if trial in tried:
            continue
        tried.add(trial)
        candidate, choices = pinner.pin(trial)
        if candidate != best and (found := rank(candidate)) < best_rank:
            best, best_rank, chosen = candidate, found, trial
            moves = _moves(choices)
    return best if best_rank < rank(pinned) else pinned


def _moves(choices: list[Choice]) -> list[frozenset[Choice]]:
    """Sets of choices to turn on or off together, the one to try first at the end."""
    groups = grouped(
        (key, choice)
        for choice in choices
        for key in (
            choice.kind,
            (choice.kind, choice.position),
            (choice.kind, choice.subject),
            choice,
        )
    )
    return sorted(dict.fromkeys(map(frozenset, groups.values())), key=len)
