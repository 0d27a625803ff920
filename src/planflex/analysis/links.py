"""The causal links of a block plan, and the reasons for its orderings.

Both are read off the plan's structure, so they hold whichever method built it. Among siblings a
block counts as one step: it needs what no child supplies, surely makes a fact if every child that
breaks it precedes one that makes it, and otherwise may leave it broken.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from planflex.analysis.fluents import FluentReasons
from planflex.analysis.masks import all_below, mask_of
from planflex.analysis.reason import Reason
from planflex.model.block import Block, BlockPlan, bits, has_bit, steps_of
from planflex.model.logic import Atom, Fact
from planflex.model.operator import Step
from planflex.support.grouping import grouped


class Link(NamedTuple):
    """A step supplies `fact` to a step. None is the initial state, or the goal."""

    producer: int | None
    fact: Fact
    consumer: int | None


class Causality(NamedTuple):
    """A need that no one sibling supplies in every linearisation has no link."""

    links: tuple[Link, ...]
    reasons: tuple[Reason, ...]


def causality(plan: BlockPlan, initial: Container[Atom], linked_only: bool = False) -> Causality:
    """A link for each need, from its earliest safe producer, and each ordering's reasons.

    With `linked_only`, an ordering that none of these links calls for gets only numeric reasons.
    """
    needed = plan.goal.union(*(step.needs for step in plan.steps))
    of_steps = [_summary(number, step, needed) for number, step in enumerate(plan.steps)]
    at_first = frozenset(fact for fact in needed if (fact.atom in initial) == fact.value)
    levels = _levels(plan.root, of_steps, at_first)
    root = levels[0]
    links = [link for level in levels for link in level.links]
    links += root.link_goal(plan.goal)
    links += [Link(None, f, step) for f in at_first for step in root.needs.get(f, ())]
    links.sort(key=lambda link: (link.consumer is None, link.consumer, link.fact))
    reasons: list[Reason] = []
    fluents = FluentReasons(plan.steps)
    for level in levels:
        level.tell_inner_blocks()
        reasons += level.reasons(of_steps, fluents, linked_only)
    return Causality(tuple(links), tuple(sorted(reasons)))


class _Summary(NamedTuple):
    """A child as its siblings see it: facts, with the steps inside that are responsible."""

    needs: Mapping[Fact, Sequence[int]]
    makes: Mapping[Fact, int]
    breaks: Mapping[Fact, int]


def _summary(number: int, step: Step, needed: frozenset[Fact]) -> _Summary:
    return _Summary(
        dict.fromkeys(step.needs, (number,)),
        dict.fromkeys(step.makes & needed, number),
        dict.fromkeys((step.breaks & needed) - step.makes, number),
    )


def _levels(root: Block, of_steps: Sequence[_Summary], at_first: frozenset[Fact]) -> list[_Level]:
    """A level for each block, outer ones first."""
    levels: dict[int, _Level] = {}
    for block in reversed(list(root.blocks())):
        inner = {p: levels[id(c)] for p, c in enumerate(block.children) if isinstance(c, Block)}
        children = [
            of_steps[child] if isinstance(child, int) else inner[position].summary()
            for position, child in enumerate(block.children)
        ]
        given = at_first if block is root else frozenset()
        levels[id(block)] = _Level(block, children, inner, given)
    return list(reversed(levels.values()))


class _Writers(NamedTuple):
    """The children that make one fact and those that break it, as bit masks."""

    fact: Fact
    makers: int
    breakers: int


class _Level:
    """The links among one block's children. `given` facts are known to hold when it starts.

    Facts are taken one at a time, since a long plan has no room for the masks of them all.
    """

    def __init__(
        self,
        block: Block,
        children: list[_Summary],
        inner: dict[int, _Level],
        given: frozenset[Fact],
    ) -> None:
        self.block, self.children, self.inner, self.given = block, children, inner, given
        self.everyone = all_below(len(children))
        self.makers = _positions_by_fact(child.makes for child in children)
        self.breakers = _positions_by_fact(child.breaks for child in children)
        self.links: list[Link] = []
        self.needs: dict[Fact, list[int]] = {}
        # The children that supply a fact, and those that may run while it has to be kept.
        self.suppliers: set[tuple[int, Fact]] = set()
        self.keepers: defaultdict[Fact, int] = defaultdict(int)
        self.sources: dict[tuple[int, Fact], tuple[int, ...]] = {}
        for fact, consumers in _positions_by_fact(child.needs for child in children).items():
            writers = self._writers(fact)
            for position in consumers:
                self._link_need(position, writers)

    def _writers(self, fact: Fact) -> _Writers:
        makers, breakers = self.makers.get(fact, ()), self.breakers.get(fact, ())
        return _Writers(fact, mask_of(makers), mask_of(breakers))

    def _link_need(self, position: int, writers: _Writers) -> None:
        earlier = self.block.before[position] if writers.makers else 0
        not_later = 0
        if writers.breakers or self.inner:
            not_later = self.everyone ^ self.block.after[position] ^ (1 << position)
        fact = writers.fact
        steps = self.children[position].needs[fact]
        producers = self._rely_on(writers, earlier, not_later)
        if producers:
            self.sources[position, fact] = producers
            self.links += self._links(producers, fact, steps)
        elif producers is not None:
            self.needs.setdefault(fact, []).extend(steps)

    def link_goal(self, goal: Iterable[Fact]) -> Iterator[Link]:
        for fact in goal:
            producers = self._rely_on(self._writers(fact), self.everyone, self.everyone)
            if producers:
                yield from self._links(producers, fact, [None])
            elif producers is not None and fact in self.given:
                yield Link(None, fact, None)

    def _links(
        self, producers: Sequence[int], fact: Fact, consumers: Sequence[int | None]
    ) -> list[Link]:
        if len(producers) > 1:
            return []
        step = self.children[producers[0]].makes[fact]
        return [Link(step, fact, consumer) for consumer in consumers]

    def _producers(self, writers: _Writers, earlier: int, not_later: int) -> tuple[int, ...] | None:
        """The children that ensure a fact after all of `earlier` and any of `not_later` have run.

        The earliest that does so alone, or else several; none if the fact comes from outside the
        block; None if it may be left broken.
        """
        threats, makers = writers.breakers & not_later, writers.makers & earlier
        if not threats:
            return (next(bits(makers)),) if makers and writers.fact not in self.given else ()
        before, after = self.block.before, self.block.after
        for maker in bits(makers & after[threats.bit_length() - 1]):
            if threats & before[maker] == threats:
                return (maker,)
        producers = []
        while threats:
            restorers = makers & after[threats.bit_length() - 1]
            if not restorers:
                return None
            producers.append(next(bits(restorers)))
            threats &= ~before[producers[-1]]
        return tuple(producers)

    def _rely_on(self, writers: _Writers, earlier: int, not_later: int) -> tuple[int, ...] | None:
        """Find the producers of a fact, and note which children it then depends on."""
        producers = self._producers(writers, earlier, not_later)
        for producer in producers or ():
            self.suppliers.add((producer, writers.fact))
        if self.inner:
            done = self.block.before[max(producers)] if producers else 0
            self.keepers[writers.fact] |= not_later & ~done
        return producers

    def summary(self) -> _Summary:
        makes, breaks = {}, {}
        for fact in self.makers.keys() | self.breakers.keys():
            writers = self._writers(fact)
            producers = self._producers(writers, self.everyone, self.everyone)
            if producers:
                makes[fact] = self.children[max(producers)].makes[fact]
            elif producers is None:
                after = self.block.after
                unrestored = next(p for p in self.breakers[fact] if not after[p] & writers.makers)
                breaks[fact] = self.children[unrestored].breaks[fact]
        return _Summary(self.needs, makes, breaks)

    def tell_inner_blocks(self) -> None:
        """Tell each block among the children which facts must hold when it ends."""
        for position, level in self.inner.items():
            for fact in self.children[position].makes:
                if has_bit(self.keepers[fact], position) or (position, fact) in self.suppliers:
                    level._rely_on(level._writers(fact), level.everyone, level.everyone)

    def reasons(
        self, of_steps: Sequence[_Summary], fluents: FluentReasons, linked_only: bool
    ) -> Iterator[Reason]:
        for first, second in self.block.order:
            if linked := list(self._reasons_from_links(first, second)):
                yield from linked
                continue
            yield from fluents.between(self.block.children[first], self.block.children[second])
            if not linked_only:
                yield from self._other_reasons(first, second, of_steps)

    def _reasons_from_links(self, first: int, second: int) -> Iterator[Reason]:
        for reason in _possible_reasons(self.children[first], self.children[second]):
            if reason.kind == "producer-consumer":
                used = first in self.sources.get((second, reason.fact), ())
            else:
                used = reason.kind == "consumer-deleter" or (second, reason.fact) in self.suppliers
            if used:
                yield reason

    def _other_reasons(self, first: int, second: int, of_steps: Sequence[_Summary]) -> list[Reason]:
        """For a method that chose other producers than we do, or relied less on a block."""
        early, late = (_inside(self.block.children[p], of_steps) for p in (first, second))
        early_outside = self.children[first]._replace(needs=early.needs)
        late_outside = self.children[second]._replace(needs=late.needs)
        seen_from_outside = list(_possible_reasons(early_outside, late_outside))
        return seen_from_outside or list(_possible_reasons(early, late))


def _positions_by_fact(children: Iterable[Iterable[Fact]]) -> dict[Fact, list[int]]:
    return grouped((fact, position) for position, facts in enumerate(children) for fact in facts)


def _possible_reasons(early: _Summary, late: _Summary) -> Iterator[Reason]:
    """Every reason that there could be for `early` to precede `late`."""
    for fact in early.makes.keys() & late.needs.keys():
        yield Reason(early.makes[fact], late.needs[fact][0], "producer-consumer", fact)
    for fact in early.needs.keys() & late.breaks.keys():
        yield Reason(early.needs[fact][0], late.breaks[fact], "consumer-deleter", fact)
    for fact in early.breaks.keys() & late.makes.keys():
        yield Reason(early.breaks[fact], late.makes[fact], "deleter-producer", fact)


def _inside(child: int | Block, of_steps: Sequence[_Summary]) -> _Summary:
    """All that any step inside `child` needs, makes or breaks."""
    steps = [of_steps[number] for number in steps_of(child)]
    return _Summary(
        {fact: numbers for step in steps for fact, numbers in step.needs.items()},
        {fact: number for step in steps for fact, number in step.makes.items()},
        {fact: number for step in steps for fact, number in step.breaks.items()},
    )
