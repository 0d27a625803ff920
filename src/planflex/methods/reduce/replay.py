"""Runs subsequences of one valid sequence, under PDDL's rules.

A state is a bit mask of facts: two bits for each atom that can change, true and false. It may leave
out the facts that nothing reads any more. Of two states, one with more facts is at least as good,
because a step that is not STRIPS counts as reading both values of all its atoms.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from math import lcm
from operator import or_
from typing import NamedTuple

from planflex.engine.pinning import is_plain
from planflex.model.block import bits
from planflex.model.logic import TRUE, And, Atom, Condition, Fact, holds, is_conjunction, mentioned
from planflex.model.operator import Operator
from planflex.model.state import advance, initial_state
from planflex.model.task import Task

_SIMULATION_WORK = 10
_BOTH_VALUES = 0b11


class Move(NamedTuple):
    """What an operator surely needs and breaks, may make, and may depend on.

    For a `plain` one that is all there is to it. Any other is simulated, and may change `touched`.
    """

    operator: Operator
    needs: int
    makes: int
    breaks: int
    reads: int
    plain: bool
    touched: frozenset[Atom] = frozenset()
    work: int = 1


class Replay:
    """Position n is just before step n, and the goal stands at the last position.

    `weights` order subsequences by cost, and those of equal cost by length.
    """

    def __init__(self, task: Task, operators: Sequence[Operator]) -> None:
        self._task = task
        distinct = {id(operator): operator for operator in operators}
        rules = () if is_plain(task, operators) else task.rules
        self._derived = frozenset(rule.head for layer in rules for rule in layer)
        written = {fact.atom for operator in distinct.values() for _, fact in operator.effects}
        self._atoms = sorted(written | self._derived)
        self.atoms = len(self._atoms)
        self._bit = {atom: 2 * number for number, atom in enumerate(self._atoms)}
        self._everything = (1 << 2 * len(self._atoms)) - 1
        self.true_facts = self._everything // _BOTH_VALUES  # 0b0101...01

        self._world = initial_state(task)
        self.start = self._mask(Fact(atom, atom in self._world) for atom in self._atoms)
        self._loaded = self.start & self.true_facts

        moves = {key: self._move(operator) for key, operator in distinct.items()}
        self.moves = [moves[id(operator)] for operator in operators]
        self.goal = self._move(Operator("goal", (), task.goal, (), 0))
        reads = [self.goal.reads, *(move.reads for move in reversed(self.moves))]
        self.relevant = list(accumulate(reads, or_))[::-1]
        unit = lcm(*{op.cost.denominator for op in operators}) * (len(operators) + 1)
        self.weights = [int(operator.cost * unit) + 1 for operator in operators]

    def weight(self, positions: Iterable[int]) -> int:
        return sum(self.weights[position] for position in positions)

    def after(self, move: Move, state: int) -> int | None:
        """The state that `move` leads to, or None if it cannot run."""
        if state & move.needs != move.needs:
            return None
        if move.plain:
            return state & ~move.breaks | move.makes
        return self._simulate(move, state)

    def _simulate(self, move: Move, state: int) -> int | None:
        world, true = self._world, state & self.true_facts
        world.symmetric_difference_update(self._atoms[b // 2] for b in bits(true ^ self._loaded))
        self._loaded = true
        if not holds(move.operator.precondition, world):
            return None
        before = move.touched & world
        advance(self._task, world, move.operator)
        for atom in before ^ (move.touched & world):
            self._loaded ^= 1 << self._bit[atom]
            state ^= _BOTH_VALUES << self._bit[atom]
        return state

    def _move(self, operator: Operator) -> Move:
        written = {fact for _, fact in operator.effects}
        certain = (fact for when, fact in operator.effects if when is TRUE)
        breaks = self._mask(f.negated() for f in certain if f.value or f.negated() not in written)
        makes = self._mask(written) & ~breaks
        needs = self._mask(
            f for f in _conjuncts(operator.precondition) if f.atom not in self._derived
        )
        conditions = [when for when, _ in operator.effects if when is not TRUE]
        if is_conjunction(operator.precondition) and not conditions and not self._derived:
            return Move(operator, needs, makes, breaks, needs, plain=True)
        read = [fact for part in (operator.precondition, *conditions) for fact in mentioned(part)]
        both = self._mask(Fact(f.atom, value) for f in (*read, *written) for value in (True, False))
        reads = self._everything if self._derived else both
        touched = self._derived.union(fact.atom for fact in written)
        work = _SIMULATION_WORK + len(read) + len(touched)
        return Move(operator, needs, makes, breaks, reads, plain=False, touched=touched, work=work)

    def _mask(self, facts: Iterable[Fact]) -> int:
        """Atoms that never change have no bits: a valid sequence needs them as they are."""
        mask = 0
        for atom, value in facts:
            if atom in self._bit:
                mask |= 1 << (self._bit[atom] if value else self._bit[atom] + 1)
        return mask


def _conjuncts(condition: Condition) -> Iterator[Fact]:
    if isinstance(condition, Fact):
        yield condition
    elif isinstance(condition, And):
        for part in condition.parts:
            yield from _conjuncts(part)
