"""Times, and as much of a step's name as fits in its bar."""

import re
from collections.abc import Sequence

from planflex.model.names import printable
from planflex.view.labels import columns

LETTER = 6.65
LINE = 13
FONT_SIZE = 11
_LEAST_COLUMNS = 4

_AFTER_A_JOINT = re.compile(r"(?<=[-_])")


def time_text(time: float) -> str:
    return f"{time:,.7g}"


def cut(text: str, room: int) -> str:
    """`text`, in at most `room` columns."""
    if columns(text) <= room:
        return text
    kept = text[: room - 1]
    while columns(kept) >= room:
        kept = kept[:-1]
    return f"{kept}…"


def label(action: str, args: Sequence[str], room: int, lines: int) -> tuple[list[str], list[str]]:
    """The lines of the action, and those of the arguments. The action has the first claim."""
    if room < _LEAST_COLUMNS or not lines:
        return [], []
    action, args = printable(action), [printable(arg) for arg in args]
    if lines == 1:
        fits_an_argument = columns(" ".join([action, *args[:1]])) <= room
        return [cut(" ".join([action, *args]) if fits_an_argument else action, room)], []
    upper = _wrapped(_AFTER_A_JOINT.split(action), room, lines)
    parts = [f"{_shortened(arg, room)} " for arg in args]
    return upper, _wrapped(parts, room, lines - len(upper))


def _shortened(name: str, room: int) -> str:
    """Numbered objects differ in how their names end."""
    return cut(name[::-1], room)[::-1] if name[-1:].isdigit() else cut(name, room)


def _wrapped(parts: Sequence[str], room: int, most_lines: int) -> list[str]:
    if not most_lines:
        return []
    lines: list[str] = []
    for part in parts:
        if lines and columns((lines[-1] + part).rstrip()) <= room:
            lines[-1] += part
        elif len(lines) < most_lines:
            lines.append(part)
        else:
            # A word that is whole stays so, even if that leaves no room to say that more follow.
            is_full = lines[-1].endswith(" ") and columns(lines[-1]) >= room
            lines[-1] += "" if is_full else part
            break
    return [cut(line.rstrip(), room) for line in lines]
