"""The marks and the actions' colours that a chart uses."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from xml.etree.ElementTree import Element

from planflex.analysis.durations import is_longer
from planflex.model.names import counted, printable
from planflex.view.labels import columns
from planflex.view.lanes import marks
from planflex.view.lanes.chart import Chart
from planflex.view.lanes.layout import MARGIN
from planflex.view.lanes.marks import Box
from planflex.view.lanes.words import LETTER, cut, time_text

_LINE = 18
_SAMPLE_WIDTH, _SAMPLE_HEIGHT = 18, 11
_BEFORE_WORDS, _AFTER_WORDS = 5, 14
_MOST_ACTIONS = 24
_MOST_COLUMNS = 32
_GREY = "#8792a6"

Mark = Callable[[Element, Box], None]


def draw_legend(
    parent: Element, chart: Chart, colours: Mapping[str, str], top: float, width: int
) -> float:
    """Returns where it ends."""
    legend = marks.add(parent, "g", class_="key")
    actions = marks.add(legend, "g", class_="colours")
    entries = [(legend, *entry) for entry in _marks_used(chart)]
    entries += [(actions, *entry) for entry in _actions(colours)]
    x: float = MARGIN
    for group, mark, words in entries:
        length = _SAMPLE_WIDTH + _BEFORE_WORDS + LETTER * columns(words)
        if x + length > width - MARGIN:
            x, top = MARGIN, top + _LINE
        mark(group, Box(x, top, _SAMPLE_WIDTH, _SAMPLE_HEIGHT))
        left = x + _SAMPLE_WIDTH + _BEFORE_WORDS
        marks.add(group, "text", words, x=left, y=top + _SAMPLE_HEIGHT - 1)
        x += length + _AFTER_WORDS
    return top + _LINE


def _marks_used(chart: Chart) -> Iterator[tuple[Mark, str]]:
    if chart.critical:
        yield _on_a_step(marks.critical), _critical_words(chart)
    if any(lane.waits for lane in (*chart.given, *chart.result)):
        yield marks.waiting, "waiting"
    if chart.deadlines:
        yield _slack_and_deadline, "slack, then deadline"
    if chart.record.removed:
        yield marks.removed, f"{counted(len(chart.record.removed), 'step')} removed"
    if chart.added:
        yield _on_a_step(marks.added), f"{counted(len(chart.added), 'step')} new"


def _critical_words(chart: Chart) -> str:
    """Say why the run is longer than the path, if it is. A temporal one's leads to the end."""
    length = sum(chart.bars[step].end - chart.bars[step].start for step in chart.critical)
    if chart.record.events is None and is_longer(chart.makespan, length):
        return f"critical path (taking turns adds {time_text(chart.makespan - length)})"
    return "critical path"


def _actions(colours: Mapping[str, str]) -> Iterator[tuple[Mark, str]]:
    """None if there are very many, as in a ground domain, where the colours say little."""
    if len(colours) <= _MOST_ACTIONS:
        for action, colour in colours.items():
            yield partial(marks.step, colour=colour), cut(printable(action), _MOST_COLUMNS)


def _on_a_step(mark: Mark) -> Mark:
    def both(parent: Element, box: Box) -> None:
        marks.step(parent, box, _GREY)
        mark(parent, box)

    return both


def _slack_and_deadline(parent: Element, box: Box) -> None:
    marks.slack(parent, box)
    marks.deadline(parent, box)
