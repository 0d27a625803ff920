"""Where the lanes go, in pixels.

The overview has the input above the result, on one time scale. If its steps are too small for their
names, the result follows again at a larger scale, wrapped into rows.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from statistics import fmean, median_low
from typing import NamedTuple

from planflex.analysis.durations import is_longer
from planflex.analysis.resources import MOST_RESOURCES
from planflex.view.labels import columns
from planflex.view.lanes.chart import Bar, Chart, Lane
from planflex.view.lanes.words import LETTER, LINE

WIDTH = 1400
MARGIN = 12
HEADING = 22
AXIS = 18
BAR_PADDING = 3
MOST_NAME_COLUMNS = 16

_SCREEN_HEIGHT = 880
_OVERVIEW_HEIGHT = 170
_SOLE_OVERVIEW_HEIGHT = 260
"""What the overview's tracks share: with enlarged rows below, and without."""
_LANE_GAP = 3
_TRACK_PADDING = 7
_LEAST_NAME_COLUMNS = 6
_LEGIBLE_COLUMNS, _AMPLE_COLUMNS = 8, 18
_MOST_LINES = 3
_MOST_ROWS = 400
_LEAST_SHARE_OF_MEAN = 0.75


class Band(NamedTuple):
    """A lane in one row, with the parts of its `tracks` that the row's time takes in."""

    lane: Lane
    tracks: list[list[Bar]]
    top: float
    height: float


class Row(NamedTuple):
    """Some lanes from `start` to `end`. `top` is that of the first, below any heading and axis."""

    start: float
    end: float
    top: float
    bottom: float
    track_height: float
    bands: list[Band]


def track_height(lines: int) -> int:
    return lines * LINE + _TRACK_PADDING


def lines_in(height: float) -> int:
    """How many lines of text a track holds. One may be tight."""
    return max(int((height - _TRACK_PADDING) // LINE), int(height > LINE))


def columns_in(width: float) -> int:
    return int((width - 2 * BAR_PADDING) // LETTER)


class Layout:
    """The rows begin at `top`, and end by `most_height`."""

    def __init__(self, chart: Chart, width: int, top: float, most_height: float) -> None:
        self._chart = chart
        names = [columns(lane.owner or "") for lane in (*chart.given, *chart.result)]
        name_columns = min(max([_LEAST_NAME_COLUMNS, *names]), MOST_NAME_COLUMNS)
        self.left, self.right = round(MARGIN + (name_columns + 1) * LETTER), width - MARGIN
        self._usual_time = _usual_time(chart)

        tracks = sum(len(lane.tracks) for lane in (*chart.given, *chart.result)) or 1
        self.detail: list[Row] = []
        self.is_legible = True
        if self._usual_columns(chart.horizon) >= _LEGIBLE_COLUMNS:
            lines = min(max(lines_in(_SOLE_OVERVIEW_HEIGHT / tracks), 1), _MOST_LINES)
            self.given, self.result = self._overview(top, track_height(lines))
            if self.result.bottom <= _SCREEN_HEIGHT:
                return
        thin = min(_OVERVIEW_HEIGHT / tracks, track_height(1))
        self.given, self.result = self._overview(top, thin)
        self.detail = self._best_detail(self.result.bottom + MARGIN + HEADING, most_height)
        self.is_legible = bool(self.detail)

    @property
    def height(self) -> int:
        return math.ceil([self.result, *self.detail][-1].bottom + MARGIN)

    def x(self, row: Row, time: float) -> float:
        """A time outside the row is at its edge."""
        share = (time - row.start) / (row.end - row.start)
        return self.left + min(max(share, 0), 1) * (self.right - self.left)

    def _usual_columns(self, row_time: float) -> int:
        """The room for text in a usual step."""
        return columns_in((self.right - self.left) * self._usual_time / row_time)

    def _overview(self, top: float, height: float) -> tuple[Row, Row]:
        chart = self._chart
        given = _row(chart.given, 0, chart.horizon, top + HEADING + AXIS, height)
        return given, _row(chart.result, 0, chart.horizon, given.bottom + HEADING, height)

    def _best_detail(self, top: float, most_height: float) -> list[Row]:
        """The largest that fits a screen, or else the smallest that can be read, or none."""
        row_times = list(self._legible_row_times())
        if not row_times:
            return []
        for lines in (2, 1):
            for row_time in reversed(row_times):
                rows = self._wrapped(top, row_time, lines)
                if rows[-1].bottom <= _SCREEN_HEIGHT:
                    return rows
        for lines in (2, 1):
            rows = self._wrapped(top, row_times[0], lines)
            if rows[-1].bottom + MARGIN <= most_height:
                return rows
        return []

    def _legible_row_times(self) -> Iterator[float]:
        """How much time a row may hold, the most first. Usual steps are not cut in two."""
        usual_steps = (self._chart.makespan or self._usual_time) / self._usual_time
        for count in range(1, _MOST_ROWS + 1):
            row_time = math.ceil(usual_steps / count) * self._usual_time
            if self._usual_columns(row_time) >= _LEGIBLE_COLUMNS:
                yield row_time
                is_off_screen = count * (AXIS + track_height(1)) > _SCREEN_HEIGHT
                if is_off_screen or self._usual_columns(row_time) >= _AMPLE_COLUMNS:
                    return

    def _wrapped(self, top: float, row_time: float, lines: int) -> list[Row]:
        rows: list[Row] = []
        while not rows or is_longer(self._chart.makespan, rows[-1].end):
            start, end = len(rows) * row_time, (len(rows) + 1) * row_time
            rows.append(_row(self._chart.result, start, end, top + AXIS, track_height(lines)))
            top = rows[-1].bottom
        return rows


def _usual_time(chart: Chart) -> float:
    """The median duration, unless naming such short steps would draw out the others over rows."""
    times = [bar.end - bar.start for bar in chart.bars if bar.end > bar.start]
    return max(median_low(times), _LEAST_SHARE_OF_MEAN * fmean(times)) if times else chart.horizon


def _row(lanes: Sequence[Lane], start: float, end: float, top: float, height: float) -> Row:
    """Lanes and tracks with no step in that time are left out."""
    has_room_for_names = len(lanes) <= MOST_RESOURCES + 1
    least_height, gap = (LINE - 1, _LANE_GAP) if has_room_for_names else (0, 0)
    bands, bottom = [], top
    for lane in lanes:
        parts = (_part(track, start, end) for track in lane.tracks)
        if tracks := [part for part in parts if part]:
            bands.append(Band(lane, tracks, bottom, max(len(tracks) * height, least_height)))
            bottom += bands[-1].height + gap
    return Row(start, end, top, bottom, height, bands)


def _part(track: Sequence[Bar], start: float, end: float) -> list[Bar]:
    first = bisect_left(track, start, key=lambda bar: bar.end)
    # One more, since rounding may put a step that takes no time just past the end.
    last = bisect_right(track, end, key=lambda bar: bar.start) + 1
    return [bar for bar in track[first:last] if _is_within(bar, start, end)]


def _is_within(bar: Bar, start: float, end: float) -> bool:
    if bar.start == bar.end:
        return not is_longer(bar.start, end) and (start == 0 or is_longer(bar.start, start))
    return is_longer(end, bar.start) and is_longer(bar.end, start)


def ticks(row: Row, most: int) -> list[float]:
    """Round times along a row."""
    least_gap = (row.end - row.start) / most
    power = 10.0 ** math.floor(math.log10(least_gap))
    gap = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least_gap)
    return [n * gap for n in range(math.ceil(row.start / gap), math.floor(row.end / gap) + 1)]
