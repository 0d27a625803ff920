"""Settle one doubted condition by visiting every state in which it can be asked."""

from collections import defaultdict
from collections.abc import Iterator

from planflex.model.block import bits
from planflex.model.logic import Atom
from planflex.verify.proof import Proof
from planflex.verify.truth import truth

_WORK_PER_DERIVED_ATOM = _WORK_PER_STATE = 10


class OutOfWorkError(Exception):
    """The search would take more work than its budget."""


class Budget:
    """Work that is left, in units of about one atom or step looked at."""

    def __init__(self, left: int) -> None:
        self.left = left

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise OutOfWorkError


class Search:
    """The orders of just those steps that can sway the condition of `reader`.

    Any order of some steps that respects the plan extends to a linearisation, so the others can be
    left out. Preconditions are not asked on the way: each doubted one has a search of its own.
    """

    def __init__(self, proof: Proof, reader: int, budget: Budget) -> None:
        self._proof, self._reader, self._budget = proof, reader, budget
        self._tree = proof.tree
        self._atoms: set[Atom] = set()
        self._steps = sorted(self._influences())
        # Masks: for a node, over `_steps`; for a block, over its children that hold any of them.
        self._inside = defaultdict(int, {self._tree.top: (1 << len(self._steps)) - 1})
        self._involved: dict[int, int] = defaultdict(int)
        for index, step in enumerate(self._steps):
            for node in self._tree.path(step):
                budget.spend(1)
                self._inside[node] |= 1 << index
                self._involved[self._tree.parent[node]] |= self._tree.bit[node]
        self._waits_for = [self._predecessors(step) for step in self._steps]

    def failing_order(self) -> list[int] | None:
        """Steps that, run in this order, leave the condition false; None if there are none."""
        start = self._proof.initial & self._atoms
        waiting: list[tuple[tuple[int, ...], int, frozenset[Atom]]] = [((), 0, start)]
        seen = set()
        while waiting:
            order, done, state = waiting.pop()
            for index in self._ready(order, done):
                step = self._steps[index]
                if step != self._reader:
                    reached = (done | (1 << index), self._apply(step, state))
                    if reached not in seen:
                        seen.add(reached)
                        waiting.append(((*order, step), *reached))
                elif not truth(self._proof.actions[step].condition, self._values(step, state)):
                    return [*order, step]
        return None

    def _influences(self) -> set[int]:
        """The reader, the writers of what it does not know, and so on for their effects."""
        proof = self._proof
        later = {self._tree.parent[n]: self._tree.after[n] for n in self._tree.path(self._reader)}
        steps, waiting = {self._reader}, [(self._reader, [proof.actions[self._reader].condition])]
        while waiting:
            asker, conditions = waiting.pop()
            basic, derived = proof.definitions.beneath(conditions)
            self._budget.spend(1 + len(basic) + len(derived))
            for atom in set(basic).difference(proof.known[asker], self._atoms):
                self._atoms.add(atom)
                for step in proof.writers.get(atom, ()):
                    if step == self._reader or self._comes_later(step, later):
                        continue
                    steps.add(step)
                    if write := proof.actions[step].writes.get(atom):
                        waiting.append((step, list(write)))
        return steps

    def _comes_later(self, step: int, later: dict[int, int]) -> bool:
        """`later` has, for each block around the reader, the children that follow it."""
        self._budget.spend(1)
        node = next(node for node in self._tree.path(step) if self._tree.parent[node] in later)
        return bool(later[self._tree.parent[node]] & self._tree.bit[node])

    def _predecessors(self, step: int) -> int:
        mask = 0
        for node in self._tree.path(step):
            earlier = self._tree.before[node] & self._involved[self._tree.parent[node]]
            self._budget.spend(1 + earlier.bit_count())
            for sibling in self._tree.members(self._tree.parent[node], earlier):
                mask |= self._inside[sibling]
        return mask

    def _ready(self, order: tuple[int, ...], done: int) -> Iterator[int]:
        """The steps that can come next: they lie in the innermost block that is not finished."""
        around = (*self._tree.path(order[-1]), self._tree.top) if order else (self._tree.top,)
        unfinished = next(node for node in around if self._inside[node] & ~done)
        left = self._inside[unfinished] & ~done
        self._budget.spend(len(around) + left.bit_count())
        return (index for index in bits(left) if not self._waits_for[index] & ~done)

    def _values(self, step: int, state: frozenset[Atom]) -> dict[Atom, bool | None]:
        action = self._proof.actions[step]
        self._budget.spend(len(action.reads) + _WORK_PER_DERIVED_ATOM * len(action.derived))
        known = {atom: atom in state for atom in action.reads if atom in self._atoms}
        return self._proof.definitions.extend(known | self._proof.known[step], action.derived)

    def _apply(self, step: int, state: frozenset[Atom]) -> frozenset[Atom]:
        action = self._proof.actions[step]
        self._budget.spend(_WORK_PER_STATE + len(state) + len(action.writes))
        written: dict[Atom, bool | None] = {**action.sets}
        if writes := self._atoms.intersection(action.writes):
            values = self._values(step, state)
            written |= {atom: action.writes[atom].result(atom in state, values) for atom in writes}
        made = (atom for atom, value in written.items() if value and atom in self._atoms)
        return state.difference(written).union(made)
