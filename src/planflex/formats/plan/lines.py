"""What one line of a planner's output says."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import cache
from itertools import islice
from typing import NamedTuple

from planflex.formats.text import Source
from planflex.model import limits
from planflex.model.errors import InputError, Place
from planflex.model.names import shown
from planflex.model.numbers import Number, quotient


class Kind(Enum):
    STEPS = auto()
    WORDS = auto()  # plain words: a step without parentheses, or prose
    BROKEN = auto()  # looks like a step and cannot be read
    DIVIDER = auto()  # speaks of a plan, so one may begin or end here
    WAIT = auto()  # time passes between two steps
    LOG = auto()


class Line(NamedTuple):
    """`steps` holds the words of each step, and `time` the number that stands before them.

    If the line `is_numbered`, that number only gives its place in a list.
    """

    number: int
    text: str
    kind: Kind
    steps: tuple[list[str], ...] = ()
    time: Number | None = None
    duration: Number | None = None
    is_numbered: bool = False


_WORD = r"[^\W\d][\w.@-]*+"
_WORDS = rf"{_WORD}(?:\s++\w[\w.@-]*+)*+(?<!\.)"
_LISP = r"\([\s,]*+([^\s(),][^()]*+)\)"
_TYPE = r"(?<!\s)(?:\s*+:\s*+|\s++-\s++)[\w.@-]++"
_ARGUMENT = rf"[\w.@-]++(?:{_TYPE})?"
_ARGUMENTS = rf"\(\s*+(?:{_ARGUMENT}\s*+(?:,\s*+{_ARGUMENT}\s*+)*+)?\)"
_CALL = rf"{_WORD}(?:{_ARGUMENTS}|\s++(?=\([^(),]*+,){_ARGUMENTS})"

_compiled = cache(re.compile)  # on first use: a plain plan needs only one or two patterns

_PLAIN = rf"{_LISP}\s*+(?:;.*+)?"
_IN_BACKTICKS = r"`([^`]*+)`"
_CLOCK = r"\[t=[^\]]*+\]\s*+"
_STAMP = (
    r"(?i:(?P<step>step)\s*+)?(?P<number>\d++(?:[.,]\d++)?(?:[eE][-+]?\d++)?)\s*+"
    r"(?::(?!\d)|(?P<listed>[.)])(?![\w.])|(?=\(\s*\D))|[-*\u2022]\s++(?=\()"
)
_DURATION = r"\[[^][()]*+\]\)?|(?<=\))\s*+\(\s*+\d[\d.]*+\s*+\)"
_BARE_DURATION = r"(?<=\))\s++\d[\d.]*+$"
_DURATION_NUMBER = (
    r"(?i)[\s\[(]*+(?:d:\s*+)?(-?(?:\d++(?:[.,]\d*+)?|\.\d++)(?:e[-+]?\d++|/0*+[1-9]\d*+)?)"
)
_HUGE_EXPONENT = r"(?i)e[-+]?0*+\d{3}"
_COMMENTED_DIVIDER = (
    r"(?i);+\s*(?:cost = \S+ \(\w+ cost\)|plan found with|solution found\s*$|version lpg"
    r"|nractions\s+\d)"
)
_DIVIDER = (
    r"(?i)(?<![\w-])(?:sequential|timetriggered)?(?:plan|solution)(?![\w-])"
    r"|^(?:problem solved$|plan-length:|total nr\. actions:)"
)
_LIKE_A_STEP = rf"""["'\[]*\(|\)|{_WORD}\((?![^()]*\).)|{_WORDS}\s*\)|(?i:step)\s*\d"""
_LISPS = rf"(?:{_LISP}[\s,]*+)++"
_CALLS = rf"(?:{_CALL}[\s,]*+)++"
_WITH_COST = rf"({_WORDS})\s++\(\d[\d.]*+\)"
_ITEM = rf"{_CALL}|{_WORD}"
_LIST = rf"\[\s*+(?:(?:{_ITEM})\s*+(?:,\s*+|(?=\])))++\]"


def read_lines(source: Source) -> Iterator[Line]:
    for number, text in source.lines():
        if text.count("(") > 2 * limits.PLAN_STEPS:  # too long even to look at
            raise too_long(Place(source.name, number))
        if line := read_line(number, text):
            yield line


def too_long(place: Place) -> InputError:
    return InputError(f"the plan is longer than the limit of {limits.PLAN_STEPS:,} steps", place)


def not_a_step(text: str, place: Place) -> InputError:
    return InputError(f"cannot read this as a step such as (move a b): {shown(text)}", place)


def read_line(number: int, text: str) -> Line | None:
    """Classify a line. None if it is blank or a comment of no consequence."""
    line = text.strip()
    if plain := _compiled(_PLAIN).fullmatch(line):
        return Line(number, text, Kind.STEPS, (_split(plain[1]),))
    if not line or line.startswith((";", "#", "//", "```")):
        is_divider = line.startswith(";") and _compiled(_COMMENTED_DIVIDER).match(line)
        return Line(number, text, Kind.DIVIDER) if is_divider else None
    if "`" in line:
        line = _compiled(_IN_BACKTICKS).sub(r"\1", line)
    if clock := _compiled(_CLOCK).match(line):
        line = line[clock.end() :]
    if line.startswith("SequentialPlan([") and line.endswith("])"):  # as a notebook shows it
        line = line.removeprefix("SequentialPlan(").removesuffix(")")
    time = None
    if stamp := _compiled(_STAMP).match(line):
        line = line[stamp.end() :]
        # `STEP 2.10` follows `STEP 2.9`: these count, and are no times.
        time = time_of(stamp["number"]) if stamp["number"] and not stamp["step"] else None
    is_list = not stamp and line.startswith("[")
    body = line if is_list else _compiled(_DURATION).sub(" ", line)
    is_numbered = bool(stamp and stamp["listed"])
    duration = None if is_list else _duration(line, is_timed=time is not None)
    body = body.partition(";")[0].strip()
    if time is not None:
        body = _compiled(_BARE_DURATION).sub("", body)
    if steps := _steps(body):
        return Line(
            number,
            text,
            Kind.STEPS,
            steps,
            time,
            duration if len(steps) == 1 else None,
            is_numbered,
        )
    if stamp and stamp["step"] and not body:
        return None  # a parallel step in which nothing happens
    are_words = _compiled(_WORDS).fullmatch(body)
    if stamp and are_words:
        return Line(number, text, Kind.STEPS, (body.split(),), time, duration, is_numbered)
    if stamp or _compiled(_LIKE_A_STEP).match(body):
        return Line(number, text, Kind.BROKEN)
    words = (body.split(),) if are_words else ()
    if _compiled(_DIVIDER).search(body):
        return Line(number, text, Kind.DIVIDER, words)
    return Line(number, text, Kind.WORDS if are_words else Kind.LOG, words)


def time_of(number: str) -> Number | None:
    """None if it is too long to be one."""
    if len(number) > limits.NUMBER_DIGITS or _compiled(_HUGE_EXPONENT).search(number):
        return None
    top, _, bottom = number.replace(",", ".").partition("/")  # Java prints a comma in places
    return quotient(top, int(bottom or 1))


def _duration(line: str, is_timed: bool) -> Number | None:
    """Without a time, only a number in square brackets is one. Another may be a cost."""
    line = line.partition(";")[0].strip()
    if "[" in line:
        printed = line.partition("[")[2]
    elif is_timed and (last := _compiled(f"{_DURATION}|{_BARE_DURATION}").search(line)):
        printed = last[0]
    else:
        return None
    number = _compiled(_DURATION_NUMBER).match(printed)
    return time_of(number[1]) if number else None


def untyped(text: str) -> str:
    return re.sub(_TYPE, "", text)


def _steps(body: str) -> tuple[list[str], ...]:
    if "(" not in body:
        return ()
    if _compiled(_LISPS).fullmatch(body):
        return _each(_LISP, body)
    if _compiled(_CALLS).fullmatch(body):
        return _each(_CALL, untyped(body))
    if costed := _compiled(_WITH_COST).fullmatch(body):
        return (costed[1].split(),)
    if _compiled(_LIST).fullmatch(body):
        return _each(_ITEM, untyped(body))
    return ()


def _each(pattern: str, body: str) -> tuple[list[str], ...]:
    matches = islice(_compiled(pattern).finditer(body), limits.PLAN_STEPS + 1)
    return tuple(_split(match[0]) for match in matches)


def _split(step: str) -> list[str]:
    return step.replace("(", " ").replace(")", " ").replace(",", " ").split()
