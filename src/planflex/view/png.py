"""The SVG picture in pixels, lettered in a font that comes with planflex."""

from __future__ import annotations

from importlib.resources import files
from math import sqrt

from planflex.view.svg import Picture

_SHARP = 2.0
_MOST_PIXELS = 40_000_000
_LONGEST_SIDE = 65_000


def scale_of(picture: Picture) -> float:
    """Twice the SVG's size, or as much as image viewers still open."""
    width, height = picture.size
    return min(_SHARP, sqrt(_MOST_PIXELS / (width * height)), _LONGEST_SIDE / max(width, height))


def to_png(picture: Picture) -> bytes:
    import resvg_py

    svg, fonts = picture.svg(), files("fontpkg_ibm_plex_mono") / "files"
    return resvg_py.svg_to_bytes(
        svg,
        zoom=scale_of(picture),
        font_files=[str(fonts / f"IBMPlexMono-{cut}.ttf") for cut in ("Regular", "Bold")],
        # The system's fonts are slow to list, and are needed only for other scripts.
        skip_system_fonts=svg.replace("·", "").replace("…", "").isascii(),
    )
