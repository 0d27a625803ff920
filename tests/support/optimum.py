"""The best block plan over a few steps in which every need has an unthreatened link.

Found by enumeration: every tree of blocks, with every partial order among each block's children.
"""

from functools import cache
from itertools import combinations, product

from planflex.model.logic import mentioned
from planflex.model.operator import plain_step


def fewest_ordered_pairs(task, operators):
    steps = [plain_step(operator) for operator in operators]
    goal = frozenset(mentioned(task.goal))
    wanted = goal.union(*(step.needs for step in steps))
    initial = frozenset(fact for fact in wanted if (fact.atom in task.initial) == fact.value)

    @cache
    def summaries(members):
        """The fewest ordered pairs for each (needs, makes, breaks) that these steps can have."""
        if len(members) == 1:
            step = steps[members[0]]
            return {(step.needs, step.makes & wanted, step.breaks & wanted): 0}
        best = {}
        for groups in _partitions(members):
            if len(groups) == 1:
                continue
            sizes = [len(group) for group in groups]
            for chosen in product(*(summaries(group).items() for group in groups)):
                children, inner = [summary for summary, _ in chosen], sum(n for _, n in chosen)
                for order in _partial_orders(len(groups)):
                    if summary := _summary(children, order):
                        pairs = inner + sum(sizes[a] * sizes[b] for a, b in order)
                        best[summary] = min(pairs, best.get(summary, pairs))
        return _undominated(best)

    return min(
        pairs
        for (needs, makes, breaks), pairs in summaries(tuple(range(len(steps)))).items()
        if needs <= initial and goal <= (initial - breaks) | makes
    )


def _summary(children, order):
    """What a block needs, surely makes and may break; None if a need has no safe source."""
    needs, everyone = set(), range(len(children))

    def linked(fact, breakers, consumer=None):
        return any(
            fact in children[maker][1]
            and (consumer is None or (maker, consumer) in order)
            and all((breaker, maker) in order for breaker in breakers)
            for maker in everyone
        )

    for consumer in everyone:
        for fact in children[consumer][0]:
            threats = [
                other
                for other in everyone
                if other != consumer
                and fact in children[other][2]
                and (consumer, other) not in order
            ]
            if not linked(fact, threats, consumer):
                if threats:
                    return None
                needs.add(fact)
    touched = frozenset().union(*(makes | breaks for _, makes, breaks in children))
    makes = frozenset(f for f in touched if linked(f, [c for c in everyone if f in children[c][2]]))
    return frozenset(needs), makes, touched - makes


def _undominated(best):
    return {
        one: pairs
        for one, pairs in best.items()
        if not any(
            other != one
            and fewer <= pairs
            and other[0] <= one[0]
            and other[1] >= one[1]
            and other[2] <= one[2]
            for other, fewer in best.items()
        )
    }


def _partitions(members):
    if not members:
        yield []
        return
    for size in range(len(members)):
        for others in combinations(members[1:], size):
            rest = tuple(member for member in members[1:] if member not in others)
            yield from ([(members[0], *others), *groups] for groups in _partitions(rest))


@cache
def _partial_orders(count):
    """Every transitive order, by giving the last element a down-set and an up-set."""
    if count == 0:
        return [frozenset()]
    new, found = count - 1, []
    subsets = [set(chosen) for size in range(count) for chosen in combinations(range(new), size)]
    for order in _partial_orders(new):
        downs = [s for s in subsets if all(a in s for a, b in order if b in s)]
        ups = [s for s in subsets if all(b in s for a, b in order if a in s)]
        found += (
            order | {(a, new) for a in down} | {(new, b) for b in up}
            for down, up in product(downs, ups)
            if all(pair in order for pair in product(down, up))
        )
    return found
