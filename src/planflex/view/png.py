"""The SVG picture in pixels, lettered in one of the system's fonts."""

from math import sqrt
from typing import Protocol

from planflex.model.errors import InputError
from planflex.view.layout import Size
from planflex.view.svg import FONTS

_SHARP = 2.0
_MOST_PIXELS = 40_000_000
_LONGEST_SIDE = 65_000


class Picture(Protocol):
    size: Size

    def svg(self) -> str: ...


def scale_of(picture: Picture) -> float:
    """Twice the SVG's size, or as much as image viewers still open."""
    width, height = picture.size
    return min(_SHARP, sqrt(_MOST_PIXELS / (width * height)), _LONGEST_SIDE / max(width, height))


def to_png(picture: Picture) -> bytes:
    # Without a font, resvg leaves the text out and says nothing.
    if _render(_sample("M")) == _render(_sample("")):
        raise InputError(
            "a PNG needs a font of fixed pitch, and none was found: install DejaVu Sans Mono"
            " (fonts-dejavu-core on Debian and Ubuntu), or write .svg or .html instead"
        )
    return _render(picture.svg(), scale_of(picture))


def _sample(text: str) -> str:
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16">'
        f'<text y="12" font-family="{FONTS}">{text}</text></svg>'
    )


def _render(svg: str, scale: float = 1) -> bytes:
    import resvg_py

    return resvg_py.svg_to_bytes(svg, zoom=scale)
