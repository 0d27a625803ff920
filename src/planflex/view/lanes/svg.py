"""The lanes as SVG, for a file or for the page."""

import math
from collections import defaultdict
from collections.abc import Sequence
from xml.etree.ElementTree import Element, tostring

from planflex.analysis.durations import is_longer
from planflex.analysis.record import Record
from planflex.model.names import printable
from planflex.view.labels import action_colours, headline
from planflex.view.lanes import marks
from planflex.view.lanes.chart import Bar, Chart, Due
from planflex.view.lanes.layout import (
    AXIS,
    BAR_PADDING,
    HEADING,
    MARGIN,
    MOST_NAME_COLUMNS,
    WIDTH,
    Band,
    Layout,
    Row,
    columns_in,
    lines_in,
    ticks,
)
from planflex.view.lanes.legend import draw_legend
from planflex.view.lanes.marks import FAINT, INK, Box, add, rectangle
from planflex.view.lanes.words import FONT_SIZE, LETTER, LINE, cut, label, time_text
from planflex.view.layout import Size
from planflex.view.svg import FONTS, MOST_OBLONG

_TEXT_DROP = 4
"""From the middle of a line of text to its baseline."""
_ABOVE_LANES = 6
_BUTTON = 110
"""The page has a button beside the legend."""
_TICK_SPACING = 70
_BAR_GAP, _LEAST_BAR = 2, 1.5
_LANE_SHADE, _GRID_SHADE, _GAIN_SHADE = 0.04, 0.12, 0.1
_FILE_ADVICE = "too many steps to name here: the page (.html) and the tree name each one"
_PAGE_ADVICE = "too many steps to name here: point at one, or search for it"


class LanesPicture:
    """The page has a title, a background and scroll bars of its own, and a file has not."""

    def __init__(
        self,
        record: Record,
        lanes_by: Sequence[str] = (),
        *,
        on_page: bool = False,
        width: int = WIDTH,
    ) -> None:
        self._chart = chart = Chart(record, lanes_by)
        self._colours = action_colours(record)
        self._is_in_whole_units = all(float(bar.end).is_integer() for bar in chart.bars)
        self._dues: dict[int | None, list[Due]] = defaultdict(list)
        for due in chart.deadlines:
            self._dues[due.step].append(due)
        self._root = Element("svg", xmlns="http://www.w3.org/2000/svg", fill=INK, color="#1b2333")
        top: float = _ABOVE_LANES if on_page else self._title(width)
        top = draw_legend(
            self._root, chart, self._colours, top, width - (_BUTTON if on_page else 0)
        )
        self._layout = Layout(chart, width, top, math.inf if on_page else MOST_OBLONG * width)
        self.warnings: tuple[str, ...] = ()
        if not self._layout.is_legible:
            self.warnings = (_PAGE_ADVICE if on_page else _FILE_ADVICE,)
        self._overview()
        self._detail()
        least_height = 0 if on_page else math.ceil(width / MOST_OBLONG)
        self.size = Size(width, max(self._layout.height, least_height))

    def svg(self) -> str:
        width, height = self.size
        frame = {"width": str(width), "height": str(height), "viewBox": f"0 0 {width} {height}"}
        self._root.attrib |= frame | {"font-family": FONTS, "font-size": str(FONT_SIZE)}
        return tostring(self._root, encoding="unicode") + "\n"

    def _title(self, width: int) -> int:
        """Returns where it ends."""
        title = headline(self._chart.record)
        add(self._root, "title", title)
        add(self._root, "rect", width="100%", height="100%", fill="#fff")
        add(self._root, "text", cut(title, columns_in(width - MARGIN)), x=MARGIN, y=HEADING)
        return HEADING + MARGIN

    def _overview(self) -> None:
        chart, given, result = self._chart, self._layout.given, self._layout.result
        upper = add(self._root, "g", id="given")
        manner = "at its own times" if chart.record.events else "one step at a time"
        words = f"Input, {manner}: ends at {time_text(chart.input_length)}"
        if is_longer(chart.input_length, chart.input_makespan):
            words += f" (its makespan, with overlap, is {time_text(chart.input_makespan)})"
        _heading(upper, words, given.top - AXIS)
        self._axis(upper, given)
        self._row(upper, given)

        lower = add(self._root, "g", id="scheduled")
        _heading(lower, f"Result: ends at {time_text(chart.makespan)}", result.top)
        for warning in self.warnings:
            place = {"x": self._layout.right, "y": result.top - _ABOVE_LANES}
            add(lower, "text", warning, fill=marks.RED, text_anchor="end", **place)
        self._gain(lower, result)
        self._row(lower, result)

    def _detail(self) -> None:
        if rows := self._layout.detail:
            group = add(self._root, "g", id="detail")
            _heading(group, "The result, enlarged", rows[0].top - AXIS)
            for row in rows:
                self._axis(group, row)
                self._row(group, row)

    def _gain(self, parent: Element, row: Row) -> None:
        """The time between the result's end and the input's."""
        chart = self._chart
        box = self._box(row, chart.makespan, chart.input_length, row.top, row.bottom - row.top)
        words = f"{time_text(chart.input_length - chart.makespan)} sooner"
        if row.bands and columns_in(box.width) >= len(words):
            rectangle(parent, box, fill=marks.GREEN, fill_opacity=_GAIN_SHADE)
            band = row.bands[len(row.bands) // 2]
            middle = {"x": box.x + box.width / 2, "y": band.top + band.height / 2 + _TEXT_DROP}
            add(parent, "text", words, font_weight="bold", text_anchor="middle", **middle)

    def _ticks(self, row: Row) -> list[float]:
        times = ticks(row, (self._layout.right - self._layout.left) // _TICK_SPACING)
        return [time for time in times if time.is_integer() or not self._is_in_whole_units]

    def _axis(self, parent: Element, row: Row) -> None:
        axis = add(parent, "g", opacity=FAINT, text_anchor="middle")
        for time in self._ticks(row):
            x = self._layout.x(row, time)
            if x + LETTER * len(time_text(time)) / 2 <= self._layout.right + MARGIN:
                add(axis, "text", time_text(time), x=x, y=row.top - _TEXT_DROP)

    def _row(self, parent: Element, row: Row) -> None:
        for time in self._ticks(row):
            line = Box(self._layout.x(row, time), row.top, 1, row.bottom - row.top)
            rectangle(parent, line, fill_opacity=_GRID_SHADE)
        for band in row.bands:
            self._band(add(parent, "g", class_="lane"), row, band)

    def _band(self, parent: Element, row: Row, band: Band) -> None:
        whole = self._box(row, row.start, row.end, band.top, band.height)
        rectangle(parent, whole, fill_opacity=_LANE_SHADE)
        self._name(parent, row, band)
        for start, end in band.lane.waits:
            box = self._box(row, start, end, band.top, band.height)
            if box.width > _BAR_GAP:
                wait = add(parent, "g", class_="wait")
                owner = printable(band.lane.owner or "")
                add(wait, "title", f"{owner} waits from {time_text(start)} to {time_text(end)}")
                marks.waiting(wait, box)
        height = band.height / len(band.tracks)
        for number, track in enumerate(band.tracks):
            for bar in track:
                box = self._box(row, bar.start, bar.end, band.top + number * height, height)
                self._bar(parent, row, band, bar, _inset(box))
        if self._chart.deadlines and row is not self._layout.given:
            self._deadlines(parent, row, band)

    def _name(self, parent: Element, row: Row, band: Band) -> None:
        owner = band.lane.owner
        lanes = self._chart.given if row is self._layout.given else self._chart.result
        if band.height < FONT_SIZE or (owner is None and len(lanes) == 1):
            return
        name = "others" if owner is None else printable(owner)
        place = {"x": self._layout.left - LETTER, "y": band.top + band.height / 2 + _TEXT_DROP}
        style = {"opacity": FAINT} if owner is None else {"font_weight": "bold"}
        shown = cut(name, MOST_NAME_COLUMNS)
        add(parent, "text", shown, class_="owner", text_anchor="end", **place, **style)

    def _bar(self, parent: Element, row: Row, band: Band, bar: Bar, box: Box) -> None:
        if bar.step is None:
            group = add(parent, "g", class_="bar removed")
            marks.removed(group, box)
            words = [f"{bar.operator}", "replaced or removed"]
        else:
            group = add(parent, "g", class_="bar", data_step=bar.step)
            marks.step(group, box, self._colours[bar.operator.action])
            words = [f"{bar.step + 1} {bar.operator}"]
        words.append(f"from {time_text(bar.start)} to {time_text(bar.end)}")
        if row is not self._layout.given and bar.step in self._chart.critical:
            marks.critical(group, box)
            words.append("on the critical path")
        if bar.step in self._chart.added:
            marks.added(group, box)
            words.append("new")
        add(group, "title", printable(", ".join(words)))
        args = [arg for arg in bar.operator.args if arg != band.lane.owner]
        room = columns_in(box.width + _BAR_GAP)
        _label(group, box, *label(bar.operator.action, args, room, lines_in(row.track_height)))

    def _deadlines(self, parent: Element, row: Row, band: Band) -> None:
        for due in (due for bar in band.lane.bars for due in self._dues[bar.step]):
            if due.planned <= row.end and row.start < due.latest:
                group = add(parent, "g", class_="deadline")
                add(group, "title", printable(due.words))
                box = self._box(row, due.planned, due.latest, band.top, band.height)
                marks.slack(group, box)
                if due.latest <= row.end:
                    marks.deadline(group, box)

    def _box(self, row: Row, start: float, end: float, top: float, height: float) -> Box:
        left = self._layout.x(row, start)
        return Box(left, top, self._layout.x(row, end) - left, height)


def _heading(parent: Element, words: str, above: float) -> None:
    add(parent, "text", words, class_="heading", x=MARGIN, y=above - _ABOVE_LANES, font_weight=700)


def _inset(box: Box) -> Box:
    """With a gap to its neighbours, where there is room for one."""
    gap = _BAR_GAP if box.height > 2 * _BAR_GAP else 0
    return Box(box.x, box.y + gap / 2, max(box.width - _BAR_GAP, _LEAST_BAR), box.height - gap)


def _label(parent: Element, box: Box, action: Sequence[str], args: Sequence[str]) -> None:
    y = box.y + (box.height - LINE * (len(action) + len(args) - 1)) / 2 + _TEXT_DROP - 1
    for number, line in enumerate([*action, *args]):
        style = {} if number < len(action) else {"opacity": FAINT}
        add(parent, "text", line, x=box.x + BAR_PADDING, y=y + number * LINE, **style)
