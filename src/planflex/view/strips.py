"""Fit a block's parts to the shape of a screen, as a newspaper does its articles.

A part that is too tall is cut into strips, which stand side by side. Its arrows go round from the
foot of one strip to the head of the next. Parts fill shelves, and shelves fill columns.
"""

from collections.abc import Iterator, Sequence
from math import sqrt
from typing import NamedTuple

PART_GAP = 30
WRAP_LANE = 5
WRAP_CLEARANCE = 10
_FLATTEST = 3.5
_PRICE_OF_A_DETOUR = 0.03  # each is hard to follow, and must make the whole this much smaller
_SHORTEST_STRIP = 0.75  # of the height allowed: a cut moves up this far to sever fewer arrows
_HEIGHTS_TRIED = [0.7 * 1.07**power for power in range(24)]  # times that of a perfect packing


class Size(NamedTuple):
    width: int
    height: int


SCREEN = Size(1400, 780)
"""What a window of 1440 by 900 leaves for the boxes."""


class Row(NamedTuple):
    """A row's extent in its uncut part, and how many of its cells have arrows to the next row."""

    left: int
    right: int
    top: int
    bottom: int
    leaving: int


class Strip(NamedTuple):
    """`size` is that of its cells, without the lanes that arrive above and leave below."""

    rows: range
    left: int
    size: Size
    arriving: int
    leaving: int

    @property
    def outer(self) -> Size:
        rooms = room_for(self.arriving) + room_for(self.leaving)
        return Size(self.size.width + self.leaving * WRAP_LANE, self.size.height + rooms)


Shelf = list[Strip]
Column = list[Shelf]


class Packing(NamedTuple):
    columns: list[Column]
    size: Size

    def corners(self) -> Iterator[tuple[Strip, int, int]]:
        """Each strip, with the left and the top of its cells."""
        left = 0
        for column in self.columns:
            top = 0
            for shelf in column:
                x = left
                for strip in shelf:
                    yield strip, x, top + room_for(strip.arriving)
                    x += strip.outer.width + PART_GAP
                top += _shelf_size(shelf).height + PART_GAP
            left += _column_size(column).width + PART_GAP

    @property
    def is_flat(self) -> bool:
        return self.size.width > max(_FLATTEST * self.size.height, SCREEN.width / 2)

    def awkwardness(self) -> tuple[bool, float, int]:
        """Less is better. Of those that fit a screen, the best has the fewest detours."""
        shelves = [shelf for column in self.columns for shelf in column]
        detours = sum(strip.leaving for shelf in shelves for strip in shelf)
        bulk = max(screens(self.size), 1) * (1 + _PRICE_OF_A_DETOUR * detours)
        return self.is_flat, bulk, self.size.height


def screens(size: Size) -> float:
    """How many times too large for a screen."""
    return max(size.width / SCREEN.width, size.height / SCREEN.height)


def screen_shaped(area: float) -> Size:
    side = sqrt(area / (SCREEN.width * SCREEN.height))
    return Size(round(side * SCREEN.width), round(side * SCREEN.height))


def room_for(lanes: int) -> int:
    return WRAP_CLEARANCE + lanes * WRAP_LANE if lanes else 0


def best_packing(parts: Sequence[range], rows: Sequence[Row]) -> Packing:
    whole = [_strip(part, rows, arriving=0).size for part in parts]
    uncut = _packing(parts, rows, max((size.height for size in whole), default=0))
    if not uncut.is_flat and screens(uncut.size) <= 1:
        return uncut
    area = sum(
        (right - left + PART_GAP) * (bottom - top + PART_GAP)
        for left, right, top, bottom, _ in rows
    )
    perfect = screen_shaped(area).height
    others = [_packing(parts, rows, round(perfect * factor)) for factor in _HEIGHTS_TRIED]
    return min(uncut, *others, key=Packing.awkwardness)


def _packing(parts: Sequence[range], rows: Sequence[Row], tallest: int) -> Packing:
    """Each part goes on the last shelf, or else under it, or else in a new column."""
    columns: list[Column] = []
    column_width = shelf_width = shelf_top = bottom = 0
    for part in parts:
        strips = list(_cut(part, rows, tallest))
        width, height = _shelf_size(strips)
        if shelf_width + PART_GAP + width <= column_width and shelf_top + height <= tallest:
            columns[-1][-1] += strips
            shelf_width += PART_GAP + width
        elif columns and bottom + PART_GAP + height <= tallest:
            columns[-1].append(strips)
            shelf_width, shelf_top = width, bottom + PART_GAP
        else:
            columns.append([strips])
            column_width, shelf_width, shelf_top, bottom = 0, width, 0, 0
        column_width, bottom = max(column_width, shelf_width), max(bottom, shelf_top + height)
    return Packing(columns, _side_by_side([_column_size(column) for column in columns]))


def _cut(part: range, rows: Sequence[Row], tallest: int) -> Iterator[Strip]:
    first, arriving = part.start, 0
    while first < part.stop:
        top, last = rows[first].top, first
        while last + 1 < part.stop and rows[last + 1].bottom - top <= tallest:
            last += 1
        if last + 1 < part.stop:
            least_bottom = min(top + _SHORTEST_STRIP * tallest, rows[last].bottom)
            ends = [row for row in range(last, first - 1, -1) if rows[row].bottom >= least_bottom]
            last = min(ends, key=lambda row: rows[row].leaving)
        yield _strip(range(first, last + 1), rows, arriving)
        first, arriving = last + 1, rows[last].leaving


def _strip(span: range, rows: Sequence[Row], arriving: int) -> Strip:
    own = rows[span.start : span.stop]
    left, right = min(row.left for row in own), max(row.right for row in own)
    size = Size(right - left, own[-1].bottom - own[0].top)
    return Strip(span, left, size, arriving, own[-1].leaving)


def _side_by_side(sizes: Sequence[Size]) -> Size:
    if not sizes:
        return Size(0, 0)
    width = sum(size.width + PART_GAP for size in sizes) - PART_GAP
    return Size(width, max(size.height for size in sizes))


def _shelf_size(shelf: Shelf) -> Size:
    return _side_by_side([strip.outer for strip in shelf])


def _column_size(column: Column) -> Size:
    sizes = [_shelf_size(shelf) for shelf in column]
    height = sum(size.height + PART_GAP for size in sizes) - PART_GAP
    return Size(max(size.width for size in sizes), height)
