"""Which unordered siblings must take turns.

Two conflict when one writes an atom that the other reads, or they write it differently. A block
reads and writes all that any step inside it does, whether or not a conditional effect fires.
A fluent counts as an atom. Its increases and decreases commute, and so do not conflict.

A durative step reads and writes all that its events and its invariant do. But unless it is alone in
a block, it takes no turns as a whole: the plan orders its events.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from planflex.analysis.masks import holders
from planflex.analysis.record import Record
from planflex.model.block import Block, has_bit
from planflex.model.frozen import replace
from planflex.model.logic import And, Atom
from planflex.model.operator import Operator


class Footprint(NamedTuple):
    """The atoms and fluents that a step or block may touch. One can be in all three sets.

    An increase or decrease adds its fluent. Any other update both adds and deletes it.
    """

    reads: frozenset[Atom]
    adds: frozenset[Atom]
    deletes: frozenset[Atom]

    @classmethod
    def of(cls, operator: Operator, reads: frozenset[Atom]) -> "Footprint":
        adds = [fact.atom for _, fact in operator.effects if fact.value]
        deletes = [fact.atom for _, fact in operator.effects if not fact.value]
        for update in operator.updates:
            adds.append(update.fluent)
            if not update.commutes:
                deletes.append(update.fluent)
        return cls(reads | operator.fluents_read(), frozenset(adds), frozenset(deletes))

    def contested(self, other: "Footprint") -> frozenset[Atom]:
        """The atoms over which the two conflict."""
        return (
            self.reads & (other.adds | other.deletes)
            | self.adds & (other.reads | other.deletes)
            | self.deletes & (other.reads | other.adds)
        )


class Conflicts:
    """The conflicts of one plan, each worked out when it is first asked for."""

    def __init__(self, record: Record) -> None:
        self.record = record
        # These go by the identity of an operator or block, as hashing one visits all its parts.
        self._footprints: dict[int, Footprint] = {}
        self._between: dict[int, Sequence[int]] = {}

    def may_overlap(self, first: int, second: int) -> bool:
        """Whether two steps may run at the same time."""
        if first == second:
            return False
        block, one, other = self.record.meeting(first, second)
        kept_apart = block.before[one] | block.after[one] | self.between(block)[one]
        return not has_bit(kept_apart, other)

    def between(self, block: Block) -> Sequence[int]:
        """For each child, the unordered siblings that it conflicts with, as a bit mask."""
        if id(block) not in self._between:
            rivals = self.rivals(block, [1 << p for p in range(len(block.children))])
            self._between[id(block)] = [
                mask & ~(before | after) if mask else 0
                for mask, before, after in zip(rivals, block.before, block.after, strict=True)
            ]
        return self._between[id(block)]

    def rivals(self, block: Block, masks: Sequence[int]) -> list[int]:
        """For each child, the union of the disjoint `masks` of the siblings that it conflicts with.

        Siblings that it is ordered with may be counted too.
        """
        footprints = {
            p: self.footprint(block.children[p])
            for p in _not_fixed(block)
            if self.takes_turns(block.children[p])
        }
        readers = holders((used.reads, masks[p]) for p, used in footprints.items())
        adders = holders((used.adds, masks[p]) for p, used in footprints.items())
        deleters = holders((used.deletes, masks[p]) for p, used in footprints.items())
        rivals = [0] * len(masks)
        for position, (reads, adds, deletes) in footprints.items():
            found = 0
            for atom in reads:
                found |= adders[atom] | deleters[atom]
            for atom in adds:
                found |= readers[atom] | deleters[atom]
            for atom in deletes:
                found |= readers[atom] | adders[atom]
            rivals[position] = found & ~masks[position]
        return rivals

    def takes_turns(self, child: int | Block) -> bool:
        return isinstance(child, Block) or child not in self._interleaving

    def footprint(self, child: int | Block) -> Footprint:
        if not isinstance(child, Block):
            return self.footprint_of(self.record.plan.steps[child].operator)
        if id(child) not in self._footprints:
            inner = [self.footprint(step) for step in child.steps]
            self._footprints[id(child)] = Footprint(
                frozenset().union(*(step.reads for step in inner)),
                frozenset().union(*(step.adds for step in inner)),
                frozenset().union(*(step.deletes for step in inner)),
            )
        return self._footprints[id(child)]

    def footprint_of(self, operator: Operator) -> Footprint:
        """For an operator of the plan or of its input."""
        if id(operator) not in self._footprints:
            whole = with_its_span(operator)
            self._footprints[id(operator)] = Footprint.of(whole, self.record.reads(whole))
        return self._footprints[id(operator)]

    @cached_property
    def _interleaving(self) -> set[int]:
        """The durative steps that are not alone in a block."""
        plan = self.record.events
        if plan is None:
            return set()
        shared = (b for b in plan.root.blocks() if b is plan.root or len(b.children) > 2)
        places = (c for block in shared for c in block.children if not isinstance(c, Block))
        return {plan.events[p].number for p in places if plan.events[p].kind == "end"}


def with_its_span(operator: Operator) -> Operator:
    """All that a step reads and writes, as an operator that is not meant to be run."""
    if operator.span is None:
        return operator
    _, invariant, end = operator.span
    return replace(
        operator,
        precondition=And((operator.precondition, invariant, end.precondition)),
        effects=operator.effects + end.effects,
        updates=operator.updates + end.updates,
    )


def _not_fixed(block: Block) -> list[int]:
    """The children that are unordered with some sibling."""
    others = len(block.children) - 1
    sides = enumerate(zip(block.before, block.after, strict=True))
    return [p for p, (before, after) in sides if (before | after).bit_count() < others]
