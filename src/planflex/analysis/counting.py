"""How many linearisations a plan has.

Counting them is #P-complete. Each block's order is split where it runs side by side or one part
after another. What is left is counted over its prefixes while the effort lasts, and then sampled.
"""

import math
from bisect import bisect
from itertools import accumulate

from planflex.analysis.masks import all_below, mask_of
from planflex.analysis.orders import Walker, one_after_another, side_by_side
from planflex.model.block import Block, bits
from planflex.model.frozen import frozen

EFFORT = 600_000
"""About how many steps of work go into exact counting, and again into sampling."""

_GLANCE = 1000
_MOST_SAMPLES = 2000
_DIGITS_SPELT_OUT = 15
_SPLITTING_EFFORT_PER_CHILD = 4
_FLOAT_BITS = 52
_EFFORT_PER_CHOICE, _OPTIONS_PER_EFFORT = 3, 4


@frozen()
class Linearisations:
    """A count, which is an estimate unless `exact`. `str` gives it briefly, and says which."""

    count: int
    exact: bool

    def __str__(self) -> str:
        if self.exact and self.count < 10**_DIGITS_SPELT_OUT:
            return f"{self.count:,}"
        from decimal import MAX_EMAX, Context

        rounded = Context(prec=3 if self.exact else 1, Emax=MAX_EMAX).create_decimal(self.count)
        return f"{rounded:g}" if self.exact else f"about {rounded:g} (an estimate)"

    def __repr__(self) -> str:
        return f"<Linearisations: {self}>"


def count_linearisations(root: Block, effort: int = EFFORT) -> Linearisations:
    """The same plan and effort always give the same answer."""
    count, unsolved = _exact_share(root, effort)
    size = sum(part.bit_count() for _, part in unsolved)
    for block, part in unsolved:
        count *= _estimate(block, part, effort * part.bit_count() // size)
    return Linearisations(count, exact=not unsolved)


def count_at_a_glance(root: Block) -> Linearisations | None:
    """The exact count, if it takes no noticeable time."""
    count, unsolved = _exact_share(root, _GLANCE)
    return None if unsolved else Linearisations(count, exact=True)


def _exact_share(root: Block, effort: int) -> tuple[int, list[tuple[Block, int]]]:
    """The count, less a factor for each of the parts that the effort did not reach."""
    count, tangles = 1, []
    for block in root.blocks():
        interleavings, parts = _split(block, effort)
        count *= interleavings
        tangles += [(block, part) for part in parts]

    left, unsolved = effort, []
    for block, part in sorted(tangles, key=lambda tangle: tangle[1].bit_count()):
        found, left = _count_exactly(block, part, left)
        if found:
            count *= found
        else:
            unsolved.append((block, part))
    return count, unsolved


def _split(block: Block, effort: int) -> tuple[int, list[int]]:
    """The parts that split no further, and the number of ways to interleave them."""
    interleavings, tangles = 1, []
    waiting = [all_below(len(block.children))]
    effort += _SPLITTING_EFFORT_PER_CHILD * len(block.children)
    while waiting:
        part = waiting.pop()
        if (size := part.bit_count()) < 2:
            continue
        effort -= size
        if effort < 0:
            tangles.append(part)
        elif len(pieces := one_after_another(block, part)) > 1:
            waiting += pieces
        elif len(pieces := side_by_side(block, part)) > 1:
            waiting += pieces
            repeats = math.prod(math.factorial(piece.bit_count()) for piece in pieces)
            interleavings *= math.factorial(size) // repeats
        else:
            tangles.append(part)
    return interleavings, tangles


def _count_exactly(block: Block, part: int, effort: int) -> tuple[int | None, int]:
    """The count, or None if the effort runs out; and the effort that is left."""
    if part.bit_count() > effort:
        return None, 0
    walker = Walker(block)
    ready = {part: mask_of(p for p in bits(part) if not block.before[p] & part)}
    ways = {part: 1}
    while 0 not in ways:
        next_ways: dict[int, int] = {}
        next_ready = {}
        for rest, count in ways.items():
            effort -= ready[rest].bit_count()
            if effort < 0:
                return None, 0
            for position in bits(ready[rest]):
                smaller = rest ^ (1 << position)
                if smaller not in next_ways:
                    released = mask_of(walker.released(position, smaller))
                    next_ready[smaller] = (ready[rest] & smaller) | released
                next_ways[smaller] = next_ways.get(smaller, 0) + count
        ways, ready = next_ways, next_ready
    return ways[0], effort


def _estimate(block: Block, part: int, effort: int) -> int:
    """Importance sampling: the mean, over random orders, of one over the chance of drawing it."""
    sampler = _Sampler(block, part)
    logs = [sampler.surprise()]
    while sampler.work < effort and len(logs) < _MOST_SAMPLES:
        logs.append(sampler.surprise())
    top = max(logs)
    log = top + math.log2(sum(2 ** (log - top) for log in logs) / len(logs))
    shift = max(0, int(log) - _FLOAT_BITS)
    return round(math.pow(2, log - shift)) << shift


class _Sampler:
    """Favours children with many others behind them, as a uniformly random order does."""

    def __init__(self, block: Block, part: int) -> None:
        from random import Random

        self.work = 0
        self._part, self._after, self._walker = part, block.after, Walker(block)
        self._behind = {p: (block.after[p] & part).bit_count() + 1 for p in bits(part)}
        self._random = Random(0).random
        self._surprise = 0.0

    def surprise(self) -> float:
        """Draw an order, and give the binary logarithm of one over its chance."""
        self._surprise = 0.0
        for _ in self._walker.walk(self._part, self._choose):
            pass
        return self._surprise

    def _choose(self, ready: list[int]) -> int:
        self.work += _EFFORT_PER_CHOICE + len(ready) // _OPTIONS_PER_EFFORT
        behind_all = self._part  # these say nothing about which comes first
        for position in ready:
            behind_all &= self._after[position]
            if not behind_all:
                break
        shared = behind_all.bit_count()
        weights = [self._behind[position] - shared for position in ready]
        sums = list(accumulate(weights))
        index = bisect(sums, int(self._random() * sums[-1]))
        self._surprise += math.log2(sums[-1] / weights[index])
        return index
