"""Writing a picture or the page, of the kind that the file's ending names."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from planflex.analysis.durations import Durations, in_force, kept, listed
from planflex.analysis.record import Record
from planflex.formats.output import write_output
from planflex.model.errors import InputError, Place
from planflex.view.dot import to_dot
from planflex.view.lanes.svg import LanesPicture
from planflex.view.page import to_html
from planflex.view.png import scale_of, to_png
from planflex.view.svg import Picture

_LEGIBLE_SCALE = 0.7


class Drawing(NamedTuple):
    content: bytes
    warnings: tuple[str, ...] = ()


def draw(
    record: Record,
    path: str,
    *,
    durations: Durations | None = None,
    lanes: bool = False,
    lanes_by: Sequence[str] = (),
) -> tuple[str, ...]:
    """For `planflex show` and `Result.draw`. Returns what the user should be warned of."""
    writer = writer_for(path)
    in_lanes = lanes or bool(lanes_by)
    if durations and not in_lanes and ending_of(path) != ".html":
        raise InputError("durations show only in the lanes: set lanes=True, or draw an .html file")
    record = replace(record, durations=kept(listed(in_force(record, durations))))
    drawing = _lanes(record, path, lanes_by) if in_lanes else writer(record)
    write_output(path, drawing.content)
    return drawing.warnings


def ending_of(path: str) -> str:
    return PurePath(path).suffix.lower()


def writer_for(path: str) -> Callable[[Record], Drawing]:
    if ending_of(path) not in WRITERS:
        raise InputError(f"the output's name must end in one of {', '.join(WRITERS)}", Place(path))
    return WRITERS[ending_of(path)]


def _lanes(record: Record, path: str, lanes_by: Sequence[str]) -> Drawing:
    ending = ending_of(path)
    if ending == ".html":
        return Drawing(to_html(record, lanes_by).encode())
    if ending not in (".svg", ".png"):
        raise InputError("lanes are drawn as .svg, .png or .html", Place(path))
    picture = LanesPicture(record, lanes_by)
    content = to_png(picture) if ending == ".png" else picture.svg().encode()
    return Drawing(content, picture.warnings)


def _svg(record: Record) -> Drawing:
    picture = Picture(record)
    return Drawing(picture.svg().encode(), _advice(picture))


def _png(record: Record) -> Drawing:
    picture = Picture(record)
    scale, warnings = scale_of(picture), _advice(picture)
    if scale < _LEGIBLE_SCALE:
        warnings += (
            f"the picture is shrunk to {scale:.0%} to fit a PNG: .svg and .html stay legible",
        )
    return Drawing(to_png(picture), warnings)


def _advice(picture: Picture) -> tuple[str, ...]:
    return (picture.advice,) if picture.advice else ()


WRITERS: dict[str, Callable[[Record], Drawing]] = {
    ".html": lambda record: Drawing(to_html(record).encode()),
    ".svg": _svg,
    ".png": _png,
    ".dot": lambda record: Drawing(to_dot(record).encode()),
}
