"""What each mark looks like, in a lane and in the legend.

ElementTree escapes all text. Colours are attributes, and either show on any background or follow
`currentColor`, so the page's dark theme needs to set only that.
"""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

INK = "currentColor"
RED, GREEN = "#d6384a", "#14a06f"
FAINT = 0.7

_TINT = 0.3
_CRITICAL_HEIGHT = 2.5
_CORNER = 9
_FLAG = 4


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


def add(parent: Element, tag: str, text: str | None = None, **attributes: object) -> Element:
    """`stroke_width` stands for `stroke-width`, and `class_` for `class`."""
    element = SubElement(parent, tag)
    element.text = text
    for name, value in attributes.items():
        written = f"{round(value, 2):g}" if isinstance(value, float) else str(value)
        element.set(name.strip("_").replace("_", "-"), written)
    return element


def rectangle(parent: Element, box: Box, **attributes: object) -> Element:
    return add(parent, "rect", None, **box._asdict(), **attributes)


def step(parent: Element, box: Box, colour: str) -> None:
    rectangle(parent, box, rx=2, fill=colour, fill_opacity=_TINT, stroke=colour)


def removed(parent: Element, box: Box) -> None:
    rectangle(parent, box, rx=2, fill=RED, fill_opacity=0, stroke=RED, stroke_dasharray="3 2")
    x, y, width, height = box
    add(parent, "line", x1=x, y1=y + height, x2=x + width, y2=y, stroke=RED, opacity=FAINT)


def added(parent: Element, box: Box) -> None:
    side = min(_CORNER, box.width, box.height)
    corner = f"M{box.x + box.width:.1f} {box.y:.1f}v{side:.1f}l{-side:.1f} {-side:.1f}z"
    add(parent, "path", class_="added", d=corner, fill=GREEN, stroke=INK, stroke_width=0.6)


def critical(parent: Element, box: Box) -> None:
    height = min(_CRITICAL_HEIGHT, box.height / 2)
    line = box._replace(y=box.y + box.height - height / 2, height=height)
    rectangle(parent, line, class_="critical", fill=INK)


def waiting(parent: Element, box: Box) -> None:
    rectangle(parent, box, fill=INK, fill_opacity=0)  # for the tooltip to have an area
    y = box.y + box.height / 2
    dots = {"stroke_width": 2, "stroke_dasharray": "2 4", "opacity": 0.45}
    add(parent, "line", None, x1=box.x, y1=y, x2=box.x + box.width, y2=y, stroke=INK, **dots)


def slack(parent: Element, box: Box) -> None:
    add(parent, "line", x1=box.x, y1=box.y, x2=box.x + box.width, y2=box.y, stroke=RED)


def deadline(parent: Element, box: Box) -> None:
    """At the right edge of the box."""
    head = f"m{-_FLAG} {-_FLAG / 2}h{2 * _FLAG}l{-_FLAG} {1.5 * _FLAG}z"
    top = f"M{box.x + box.width:.1f} {box.y:.1f}"
    add(parent, "path", d=f"{top}v{box.height:.1f}{top}{head}", fill=RED, stroke=RED)
