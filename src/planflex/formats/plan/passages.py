"""Cut a planner's output into passages, each of which holds at most one plan."""

import re
from collections.abc import Iterator

from planflex.formats.plan.dialects import lines_in_dialect
from planflex.formats.plan.lines import Kind, Line, too_long
from planflex.formats.text import Source
from planflex.model import limits
from planflex.model.errors import InputError, Place
from planflex.model.names import counted

_STATED_LENGTH = (
    r"(?i)plan length:\s*(\d{1,9}) step|(?<!\d)(\d{1,9}) actions in the plan"
    r"|(?:plan-length|total nr\. actions):\s*(\d{1,9})"
)
_ANNOUNCED_LENGTH = r"(?i);\s*nractions\s+(\d{1,9})"
_FF_HEADING = "found legal plan"
_FF_NUMBER = r"\s*(?:step\s+)?(\d{1,9}):"
_EMPTY_PLAN = r"(?i)empty plan(?: solves it|\))|no action in solution|^\s*sequentialplan:\s*$"


class Passage:
    """The lines between two dividers."""

    def __init__(self, opening: Line | None = None) -> None:
        self.opening = opening
        self.closing: Line | None = None
        self.lines: list[Line] = []
        self.steps: list[Line] = []
        self.length = 0
        self.has_waits = False

    @property
    def stated_length(self) -> int | None:
        """How many steps the planner says that it has just printed."""
        # ENHSP counts each tick of its clock too, if the plan waits.
        if self.has_waits or self.closing is None:
            return None
        stated = re.search(_STATED_LENGTH, self.closing.text)
        return int("".join(stated.groups(default=""))) if stated else None

    @property
    def is_plan(self) -> bool:
        says_empty = re.search(_EMPTY_PLAN, self._heading)
        return bool(self.steps or says_empty or self.stated_length == 0 or self._is_bare_heading)

    @property
    def _heading(self) -> str:
        return self.opening.text if self.opening else ""

    @property
    def _is_bare_heading(self) -> bool:
        """Metric-FF prints the empty plan as the word `step`, with nothing after it."""
        is_announced = _FF_HEADING in self._heading
        return is_announced and [line.text.strip() for line in self.lines] == ["step"]

    def check_is_whole(self, name: str) -> None:
        """Hold the steps against a count in their heading, and against FF's numbers."""
        if self.opening and (announced := re.search(_ANNOUNCED_LENGTH, self._heading)):
            check_length(int(announced[1]), self.length, Place(name, self.opening.number))
        if _FF_HEADING in self._heading:
            for due, line in enumerate(self.steps):
                if (number := re.match(_FF_NUMBER, line.text)) and int(number[1]) != due:
                    raise InputError(
                        f"step {due} is missing: this is step {number[1]}", Place(name, line.number)
                    )

    def continues_listing(self, line: Line) -> bool:
        """Whether `line` is a step without arguments in unified-planning's indented list."""
        return (
            self._heading.strip().lower().endswith("sequentialplan:")
            and len(self.lines) == len(self.steps)
            and line.text[0].isspace()
            and [len(words) for words in line.steps] == [1]
        )

    def is_restarted_by(self, line: Line) -> bool:
        """Whether the numbering begins again at `line`, after some lines of log."""
        if not self.steps or self.lines[-1] is self.steps[-1]:
            return False
        first = self.steps[0].time
        return first is not None and line.time is not None and line.time <= first


def check_length(stated: object, length: int, place: Place) -> None:
    if isinstance(stated, int) and stated != length:
        raise InputError(
            f"the planner counts {counted(stated, 'step')}, but {length} stand here", place
        )


def passages(source: Source, *, words_are_steps: bool = False) -> Iterator[Passage]:
    passage = Passage()
    unsure = 0  # lines that may turn out to be steps without parentheses
    for line in lines_in_dialect(source):
        if line.kind is Kind.WAIT:
            passage.has_waits = True
            continue
        if line.steps and (words_are_steps or passage.continues_listing(line)):
            line = line._replace(kind=Kind.STEPS)
        if line.kind is Kind.DIVIDER:
            passage.closing = line
            yield passage
            passage = Passage(opening=line)
            continue
        if line.kind is Kind.STEPS:
            if passage.is_restarted_by(line):
                yield passage
                passage = Passage()
            passage.steps.append(line)
            passage.length += len(line.steps)
        passage.lines.append(line)
        if line.kind is Kind.WORDS:
            unsure += 1
        if max(passage.length, unsure) > limits.PLAN_STEPS:
            raise too_long(Place(source.name, line.number))
    yield passage
