"""Where every box and arrow goes, in pixels. The SVG, the PNG and the page all draw this.

Arrows join only siblings, so each block is laid out alone, inner ones first, and is then one box
to its parent. That keeps the work about linear in the plan, and lets the page fold a block.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from planflex.model.block import Block, BlockPlan
from planflex.view.labels import Nodes, clipped, columns
from planflex.view.rows import Rows, mean
from planflex.view.strips import (
    SCREEN,
    WRAP_LANE,
    Packing,
    Row,
    best_packing,
    room_for,
    screen_shaped,
)
from planflex.view.strips import Size as Size

LETTER = 7.3  # the width of one at 12 px, in a font of fixed pitch
STEP_HEIGHT = 42
PADDING = 14
HEADER = 30
GAP = 22
LANE = 10
_ROW_GAP, _WIDEST_ROW_GAP = 24, 90
_SWEEPS = 6
_STEP_MARGINS = 26
_REACH_PER_PIXEL_OF_GAP = 24
_ROW_WIDTHS_TRIED = (1.4, 1.0, 0.7, 0.5)  # times that of a perfect packing


class Detour(NamedTuple):
    """The way from the foot of one strip to the head of the next."""

    below: int
    beside: int
    above: int


@dataclass(frozen=True)
class Interior:
    """A block's cells, measured from its top left corner: `xs` has their centres.

    `detours` is by the cell that the arrows leave.
    """

    rows: Rows
    packing: Packing
    size: Size
    xs: list[int]
    tops: list[int]
    bottoms: list[int]
    detours: dict[int, Detour]


class Layout:
    def __init__(self, plan: BlockPlan) -> None:
        self.nodes = Nodes(plan)
        self.lines = [
            (clipped(step.operator.action), clipped(" ".join(step.operator.args)))
            for step in plan.steps
        ]
        self.sizes = {step: _step_size(step, *lines) for step, lines in enumerate(self.lines)}
        self.interiors: dict[int, Interior] = {}
        for node in reversed(self.nodes.blocks):
            sizes = [self.sizes[child] for child in self.nodes.children[node]]
            self.interiors[node] = self._arranged(node, sizes)
            self.sizes[node] = self.interiors[node].size

    def folded_size(self, node: int) -> Size:
        """A folded block is as wide as its label needs, and an open one is no narrower."""
        if node not in self.nodes.blocks:
            return self.sizes[node]
        return Size(2 * round(LETTER * len(self.nodes.label(node)) / 2) + 2 * PADDING, STEP_HEIGHT)

    def with_children_folded(self, node: int) -> Interior:
        return self._arranged(node, list(map(self.folded_size, self.nodes.children[node])))

    def _arranged(self, node: int, sizes: list[Size]) -> Interior:
        drafts = _drafts(self.nodes.blocks[node], sizes)
        best = min(drafts, key=lambda draft: draft.packing.awkwardness())
        return best.placed(self.folded_size(node).width)


class _Draft:
    """A block's children in given rows, and the best packing of those rows."""

    def __init__(self, rows: Rows, sizes: Sequence[Size]) -> None:
        self._rows = rows
        self._sizes = [*sizes, *[Size(0, 0)] * (len(rows.row_of) - len(sizes))]
        self._xs = [round(x) for x in _centres(rows, [size.width for size in self._sizes])]
        self._extents = list(self._measured())
        self.packing = best_packing(rows.parts, self._extents)
        self.widest_row = max((row.right - row.left for row in self._extents), default=0)

    def placed(self, least_width: int) -> Interior:
        inner = self.packing.size
        margin = max(PADDING, (least_width - inner.width) // 2)
        size = Size(2 * ((inner.width + 1) // 2 + margin), HEADER + inner.height + PADDING)
        xs, tops, bottoms = list(self._xs), [0] * len(self._extents), [0] * len(self._extents)
        corners = list(self.packing.corners())
        for strip, left, top in corners:
            drop = HEADER + top - self._extents[strip.rows.start].top
            for row in strip.rows:
                tops[row] = self._extents[row].top + drop
                bottoms[row] = self._extents[row].bottom + drop
                for cell in self._rows.cells[row]:
                    xs[cell] += margin + left - strip.left
        detours = {}
        for strip, left, _ in corners:
            foot, right = strip.rows[-1], margin + left + strip.size.width
            for lane, cell in enumerate(leaving(self._rows, foot), 1):
                detours[cell] = Detour(
                    below=bottoms[foot] + room_for(lane),
                    beside=right + room_for(lane),
                    above=tops[foot + 1] - room_for(strip.leaving) + (lane - 1) * WRAP_LANE,
                )
        return Interior(self._rows, self.packing, size, xs, tops, bottoms, detours)

    def _measured(self) -> Iterator[Row]:
        xs, sizes, bottom = self._xs, self._sizes, 0
        for index, cells in enumerate(self._rows.cells):
            top = bottom + _gap_above(cells, self._rows, xs)
            bottom = top + max(sizes[cell].height for cell in cells)
            left = xs[cells[0]] - sizes[cells[0]].width // 2
            right = xs[cells[-1]] + sizes[cells[-1]].width // 2
            yield Row(left, right, top, bottom, len(leaving(self._rows, index)))


def leaving(rows: Rows, row: int) -> list[int]:
    """A row's cells that have arrows, from the right: so their detours do not cross."""
    return [cell for cell in reversed(rows.cells[row]) if rows.below[cell]]


def _drafts(block: Block, sizes: Sequence[Size]) -> Iterator[_Draft]:
    """First with each child in its natural row, and then with ever narrower rows."""
    draft = _Draft(Rows(block), sizes)
    yield draft
    area = sum((size.width + GAP) * (size.height + _ROW_GAP) for size in sizes)
    widths, natural = [size.width + GAP for size in sizes], draft.widest_row
    for factor in _ROW_WIDTHS_TRIED:
        widest = factor * max(screen_shaped(area).width, SCREEN.width)
        if widest < natural:
            yield _Draft(Rows(block, widths, widest), sizes)


def _step_size(step: int, action: str, args: str) -> Size:
    letters = max(columns(action) + 1 + len(str(step + 1)), columns(args))
    return Size(2 * round(LETTER * letters / 2) + _STEP_MARGINS, STEP_HEIGHT)


def _gap_above(row: Sequence[int], rows: Rows, xs: Sequence[int]) -> int:
    """Arrows that go far sideways need more height to be told apart."""
    reach = max((abs(xs[c] - xs[upper]) for c in row for upper in rows.above[c]), default=0)
    return min(_ROW_GAP + reach // _REACH_PER_PIXEL_OF_GAP, _WIDEST_ROW_GAP)


def _centres(rows: Rows, widths: Sequence[int]) -> list[float]:
    """Draw each cell towards its neighbours in other rows, as far as its own row lets it.

    No row may stray outside the widest of its part, or a long part would drift sideways.
    """
    xs = [0.0] * len(widths)
    down = list(_rows_with_play(rows, widths))
    for row, packed, play in down:
        for cell, offset in zip(row, packed, strict=True):
            xs[cell] = offset + play / 2
    both = [above + below for above, below in zip(rows.above, rows.below, strict=True)]
    sweeps = [(down, both), (down[::-1], both)] * _SWEEPS
    for sweep, neighbours in [*sweeps, (down[::-1], rows.below), (down, rows.above)]:
        for row, packed, play in sweep:
            wishes = [mean(xs, neighbours[cell] or both[cell] or [cell]) for cell in row]
            shifts = _nearest_rising([wish - at for wish, at in zip(wishes, packed, strict=True)])
            for cell, offset, shift in zip(row, packed, shifts, strict=True):
                xs[cell] = offset + min(max(shift, 0), play)
    return xs


def _rows_with_play(
    rows: Rows, widths: Sequence[int]
) -> Iterator[tuple[list[int], list[float], float]]:
    """Each row, its centres when pushed to the left, and how far right they may move."""
    for part in rows.parts:
        own = rows.cells[part.start : part.stop]
        packed = [_packed(row, widths) for row in own]
        spans = [xs[-1] + widths[row[-1]] / 2 for row, xs in zip(own, packed, strict=True)]
        widest = max(spans)
        yield from zip(own, packed, (widest - span for span in spans), strict=True)


def _packed(row: Sequence[int], widths: Sequence[int]) -> list[float]:
    """The centres of a row's cells when they stand as close as they may."""
    pairs = pairwise(widths[cell] for cell in row)
    distances = ((left + right) / 2 + (GAP if left or right else LANE) for left, right in pairs)
    return list(accumulate(distances, initial=widths[row[0]] / 2))


def _nearest_rising(values: Sequence[float]) -> list[float]:
    """The sequence that never falls and is nearest to `values`: pool adjacent violators."""
    pools: list[tuple[float, int]] = []
    for value in values:
        total, count = value, 1
        while pools:
            earlier_total, earlier_count = pools[-1]
            if earlier_total * count <= total * earlier_count:
                break
            pools.pop()
            total, count = total + earlier_total, count + earlier_count
        pools.append((total, count))
    return [total / count for total, count in pools for _ in range(count)]
