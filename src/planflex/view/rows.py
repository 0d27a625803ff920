"""Put one block's children in rows, so that arrows point down and seldom cross.

An arrow that skips rows gets a waypoint in each, which keeps a lane free for it. Arrows from one
child, or to one, share a lane. Children and waypoints are cells: the children have their positions
as numbers, and the waypoints follow.
Parts that no arrow joins have rows of their own, so that a tall block stretches only its own part.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from math import inf

from planflex.analysis.orders import followers_in
from planflex.model.block import Block

_SWEEPS = 4
_WAYPOINTS_PER_CHILD = 12
_SPARE_WAYPOINTS = 5000
_LONGEST_WAIT_IN_ROWS = 3


class Rows:
    """`cells` has each row's, `routes` the cells along each arrow, and `parts` each part's rows.

    Children whose `widths` would make a row wider than `widest` spill into the rows below.
    """

    def __init__(self, block: Block, widths: Sequence[int] = (), widest: float = inf) -> None:
        self.row_of = _ranks(block)
        self.parts: list[range] = []
        later = followers_in(block)
        for part in _parts(block):
            if widest < inf:
                self._spill(part, later, widths, widest)
            first = self.parts[-1].stop if self.parts else 0
            for child in part:
                self.row_of[child] += first
            self.parts.append(range(first, max(self.row_of[child] for child in part) + 1))
        self.routes = self._routes(block)
        self.above: list[list[int]] = [[] for _ in self.row_of]
        self.below: list[list[int]] = [[] for _ in self.row_of]
        for upper, lower in dict.fromkeys(chain.from_iterable(map(pairwise, self.routes))):
            self.below[upper].append(lower)
            self.above[lower].append(upper)
        self.cells: list[list[int]] = [[] for _ in range(max(self.row_of, default=-1) + 1)]
        self._fill()
        self._untangle()

    def _spill(
        self, part: list[int], later: Sequence[Sequence[int]], widths: Sequence[int], widest: float
    ) -> None:
        filled: Counter[int] = Counter()
        for child in sorted(part, key=self.row_of.__getitem__):
            row = self.row_of[child]
            while filled[row] and filled[row] + widths[child] > widest:
                row += 1
            self.row_of[child] = row
            filled[row] += widths[child]
            for follower in later[child]:
                self.row_of[follower] = max(self.row_of[follower], row + 1)

    def _routes(self, block: Block) -> list[list[int]]:
        """Where waypoints would outgrow the plan, the longest arrows pass behind the boxes."""
        routes = [[first, second] for first, second in block.order]
        allowed = _SPARE_WAYPOINTS + _WAYPOINTS_PER_CHILD * len(block.children)
        long = sorted((route for route in routes if self._skipped(route)), key=self._length)
        ends = Counter(end for first, second in long for end in (("from", first), ("to", second)))
        lanes: defaultdict[tuple[str, int], dict[int, int]] = defaultdict(dict)
        for route in long:
            lane = lanes[max(("from", route[0]), ("to", route[1]), key=ends.__getitem__)]
            skipped = self._skipped(route)
            missing = [row for row in skipped if row not in lane]
            if len(self.row_of) + len(missing) > allowed:
                break
            lane.update((row, cell) for cell, row in enumerate(missing, len(self.row_of)))
            self.row_of += missing
            route[1:1] = [lane[row] for row in skipped]
        return routes

    def _skipped(self, route: Sequence[int]) -> range:
        return range(self.row_of[route[0]] + 1, self.row_of[route[-1]])

    def _length(self, route: Sequence[int]) -> int:
        return len(self._skipped(route))

    def _fill(self) -> None:
        """Walk depth first, which keeps chains together."""
        neighbours = [below + above for below, above in zip(self.below, self.above, strict=True)]
        for cell in chain.from_iterable(_walks(neighbours)):
            self.cells[self.row_of[cell]].append(cell)

    def _untangle(self) -> None:
        """Sort each row by where its cells' neighbours are, sweeping up and down."""
        place = [0.0] * len(self.row_of)
        for row in self.cells:
            _note_places(row, place)
        up_and_down = [(self.cells[::-1], self.below), (self.cells, self.above)]
        for rows, neighbours in up_and_down * _SWEEPS:
            for row in rows:
                if len(row) > 1:
                    pull = {cell: mean(place, neighbours[cell] or [cell]) for cell in row}
                    row.sort(key=pull.__getitem__)
                    _note_places(row, place)


def mean(values: Sequence[float], cells: Sequence[int]) -> float:
    return sum([values[cell] for cell in cells]) / len(cells)


def _note_places(row: Sequence[int], place: list[float]) -> None:
    for index, cell in enumerate(row):
        place[cell] = (index + 0.5) / len(row)


def _walks(neighbours: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """Each connected set of cells, depth first."""
    seen = set()
    for start in range(len(neighbours)):
        walk, waiting = [], [start]
        while waiting:
            if (cell := waiting.pop()) not in seen:
                seen.add(cell)
                walk.append(cell)
                waiting += reversed(neighbours[cell])
        if walk:
            yield walk


def _parts(block: Block) -> list[list[int]]:
    """The children that arrows join, and then each that has no arrow."""
    neighbours: list[list[int]] = [[] for _ in block.children]
    for first, second in block.order:
        neighbours[first].append(second)
        neighbours[second].append(first)
    return sorted(_walks(neighbours), key=lambda walk: len(walk) == 1)


def _ranks(block: Block) -> list[int]:
    """Each child's row in its part: the highest, unless a lower one shortens its arrows."""
    count = len(block.children)
    ranks, arriving = [0] * count, [0] * count
    later = followers_in(block)
    for first, second in sorted(block.order):
        ranks[second] = max(ranks[second], ranks[first] + 1)
        arriving[second] += 1
    for child in reversed(range(count)):
        if later[child] and len(later[child]) >= arriving[child]:
            lowest = min(ranks[other] for other in later[child]) - 1
            # A side branch stays beside its fork; only a long wait is worth moving for.
            if len(later[child]) > arriving[child] or lowest - ranks[child] > _LONGEST_WAIT_IN_ROWS:
                ranks[child] = lowest
    return ranks
