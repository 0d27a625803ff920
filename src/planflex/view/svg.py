"""A plan as a picture, with blocks as nested boxes.

It is styled by attributes alone: a style sheet would leak into a page that inlines it.
"""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from math import ceil

from planflex.analysis.record import Record
from planflex.model.names import counted, printable
from planflex.view.labels import action_colours, caveat, columns, headline
from planflex.view.layout import LETTER, PADDING, Detour, Interior, Layout, Size
from planflex.view.marks import NEW, NEW_COLOUR, NEW_MEANING, TURNS_COLOUR, TURNS_MEANING, Marks
from planflex.view.strips import screens

FONTS = (
    "'IBM Plex Mono', Menlo, 'DejaVu Sans Mono', Consolas, 'Liberation Mono', 'Noto Sans Mono',"
    " 'Ubuntu Mono', 'Courier New', monospace"
)
_INK, _FAINT, _LINE = "#1b2333", "#5b6577", "#8792a6"
_BLOCK_FILLS = ("#f0f3fa", "#e4eaf6")
_ARROWHEAD = 6
_TEXT_LEFT, _NUMBER_RIGHT = 16, 8
_TITLE_BASELINE, _LABEL_BASELINE = 24, 19
_UPPER_BASELINE, _MIDDLE_BASELINE, _LOWER_BASELINE = 18, 25, 33
_BLOCK_RADIUS, _STEP_RADIUS = 12, 7
_BADGE_HEIGHT, _BADGE_BASELINE, _BADGE_OVERHANG = 14, 10.5, 5
_LEGEND_LINE, _LEGEND_INDENT = 20, 38
_BEND = 6
MOST_OBLONG = 4
_SMALLEST_LEGIBLE = 0.6  # letters of 7 px
_INSTEAD = "use the page (.html), which folds and zooms, or the lanes (--lanes, lanes=True)"


def to_svg(record: Record) -> str:
    return Picture(record).svg()


class Picture:
    def __init__(self, record: Record) -> None:
        self._steps = record.plan.steps
        self._layout = Layout(record.plan)
        self._colours = action_colours(record)
        self._marks = Marks(record, self._layout.nodes)
        self._title = "; ".join(filter(None, [headline(record), caveat(record)]))
        self._graph = self._layout.sizes[self._layout.nodes.root]
        self.advice = ""
        """What to use instead, if the picture cannot be read on a screen."""
        if screens(self._graph) * _SMALLEST_LEGIBLE > 1:
            self.advice = f"the picture is too large to read on one screen: {_INSTEAD}"
        self._legend = list(self._legend_lines(len(record.removed)))
        self._graph_top = PADDING + _LEGEND_LINE * len(self._legend)
        widths = [_LEGEND_INDENT + LETTER * columns(text) for _, _, text in self._legend]
        words = round(max([LETTER * columns(self._title), *widths])) + 2 * PADDING
        width, height = max(self._graph.width, words), self._graph_top + self._graph.height
        # What cannot be wrapped, such as a long title over one step, gets margins.
        self.size = Size(
            max(width, ceil(height / MOST_OBLONG)), max(height, ceil(width / MOST_OBLONG))
        )

    def svg(self) -> str:
        width, height = self.size
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
            f' viewBox="0 0 {width} {height}" font-family="{FONTS}" font-size="12">',
            f"<title>{escape(self._title)}</title>",
            f'<rect width="{width}" height="{height}" fill="#fff"/>',
            _text(PADDING, _TITLE_BASELINE, self._title, _FAINT),
            f'<g transform="translate({(width - self._graph.width) // 2} {self._graph_top})">',
            *self._contents(self._layout.nodes.root, depth=0),
            "</g>",
        ]
        for line, (badge, colour, text) in enumerate(self._legend, 1):
            baseline = _TITLE_BASELINE + line * _LEGEND_LINE
            if badge:
                lines.append(_badge(PADDING, baseline - _BADGE_BASELINE, badge, colour))
            lines.append(_text(PADDING + (_LEGEND_INDENT if badge else 0), baseline, text, colour))
        return "\n".join([*lines, "</svg>\n"])

    def _legend_lines(self, removed: int) -> Iterator[tuple[str, str, str]]:
        """Each line's badge, colour and words."""
        if self._marks.letters:
            yield "A", TURNS_COLOUR, TURNS_MEANING
        if self._marks.new:
            yield NEW, NEW_COLOUR, NEW_MEANING
        if removed:
            yield "", _FAINT, f"{counted(removed, 'step')} of the input replaced or removed"
        if self.advice:
            yield "", _INK, self.advice

    def _contents(self, block: int, depth: int) -> Iterator[str]:
        interior, children = self._layout.interiors[block], self._layout.nodes.children[block]
        sizes = [self._layout.sizes[child] for child in children]
        for route in interior.rows.routes:
            yield _arrow(route, interior, sizes[route[0]].height)
        for cell, (child, size) in enumerate(zip(children, sizes, strict=True)):
            x, y = interior.xs[cell] - size.width // 2, interior.tops[interior.rows.row_of[cell]]
            is_block = child in self._layout.interiors
            yield f'<g class="{"block" if is_block else "step"}" transform="translate({x} {y})">'
            yield from self._block(child, depth) if is_block else self._step(child, size)
            yield from self._badges(child, size)
            yield "</g>"

    def _badges(self, node: int, size: Size) -> Iterator[str]:
        top = -_BADGE_HEIGHT / 2
        if node in self._marks.new:
            yield _badge(-_BADGE_OVERHANG, top, NEW, NEW_COLOUR)
        if letter := self._marks.letters.get(node):
            left = size.width + _BADGE_OVERHANG - _badge_width(letter)
            yield _badge(left, top, letter, TURNS_COLOUR, tip=self._marks.turns(node))

    def _box(self, node: int, radius: int, fill: str, stroke: str) -> str:
        width, height = self._layout.sizes[node]
        outline = f'stroke="{stroke}"'
        if node in self._marks.letters:
            outline = f'stroke="{TURNS_COLOUR}" stroke-width="1.4" stroke-dasharray="6 3"'
        elif node in self._marks.new:
            outline = f'stroke="{NEW_COLOUR}" stroke-width="1.4"'
        return f'<rect width="{width}" height="{height}" rx="{radius}" fill="{fill}" {outline}/>'

    def _block(self, node: int, depth: int) -> Iterator[str]:
        yield self._box(node, _BLOCK_RADIUS, _BLOCK_FILLS[depth % 2], "#b4bfd3")
        yield _text(
            PADDING, _LABEL_BASELINE, self._layout.nodes.label(node), _FAINT, ' font-size="11"'
        )
        yield from self._contents(node, depth + 1)

    def _step(self, step: int, size: Size) -> Iterator[str]:
        operator = self._steps[step].operator
        action, args = self._layout.lines[step]
        baseline = _UPPER_BASELINE if args else _MIDDLE_BASELINE
        yield f"<title>{escape(printable(str(operator)))}</title>"
        yield self._box(step, _STEP_RADIUS, "#fff", "#a9b3c5")
        colour = self._colours[operator.action]
        yield f'<rect x="6" y="8" width="3" height="26" rx="1.5" fill="{colour}"/>'
        yield _text(_TEXT_LEFT, baseline, action, _INK, ' font-weight="bold"')
        yield _text(
            size.width - _NUMBER_RIGHT,
            baseline,
            str(step + 1),
            _FAINT,
            ' font-size="10" text-anchor="end"',
        )
        if args:
            yield _text(_TEXT_LEFT, _LOWER_BASELINE, args, _FAINT)


def _badge_width(text: str) -> int:
    return round(LETTER * (len(text) + 1))


def _badge(left: int, top: float, text: str, colour: str, tip: str = "") -> str:
    width = _badge_width(text)
    title = f"<title>{escape(tip)}</title>" if tip else ""
    shape = f'<rect width="{width}" height="{_BADGE_HEIGHT}" rx="4" fill="{colour}"/>'
    style = ' font-size="11" font-weight="bold" text-anchor="middle"'
    word = _text(width / 2, _BADGE_BASELINE, text, "#fff", style)
    return f'<g class="badge" transform="translate({left} {top})">{title}{shape}{word}</g>'


def _text(x: float, y: float, text: str, fill: str, more: str = "") -> str:
    return f'<text x="{x}" y="{y}" fill="{fill}"{more}>{escape(text)}</text>'


def _arrow(route: Sequence[int], interior: Interior, tail_height: int) -> str:
    """Straight down through each row, and curved in the gaps between rows."""
    xs, row_of = interior.xs, interior.rows.row_of
    path = [f"M{xs[route[0]]} {interior.tops[row_of[route[0]]] + tail_height}"]
    for upper, lower in pairwise(route):
        start = interior.bottoms[row_of[upper]]
        end = interior.tops[row_of[lower]] - (_ARROWHEAD if lower == route[-1] else 0)
        if upper in interior.detours:
            path.append(_round_about(interior.detours[upper], xs[lower]) + f"V{end}")
        else:
            middle = (start + end) // 2
            path.append(f"V{start}C{xs[upper]} {middle} {xs[lower]} {middle} {xs[lower]} {end}")
    line = f'<path d="{"".join(path)}" fill="none" stroke="{_LINE}" stroke-width="1.3"/>'
    head = f'<path d="M{xs[lower]} {end + _ARROWHEAD}l-4 -7h8z" fill="{_LINE}"/>'
    return f'<g class="edge">{line}{head}</g>'


def _round_about(detour: Detour, to_x: int) -> str:
    """Down, right, up and right again, with round corners."""
    below, beside, above = detour
    return (
        f"V{below - _BEND}q0 {_BEND} {_BEND} {_BEND}H{beside - _BEND}q{_BEND} 0 {_BEND} -{_BEND}"
        f"V{above + _BEND}q0 -{_BEND} {_BEND} -{_BEND}H{to_x - _BEND}q{_BEND} 0 {_BEND} {_BEND}"
    )
