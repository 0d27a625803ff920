"""The flags that say how long steps take."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import NamedTuple

from planflex.analysis.durations import (
    DEFAULT_DURATION,
    Duration,
    KeptDurations,
    checked,
    kept,
    misfits,
)
from planflex.analysis.record import Record
from planflex.cli.terminal import warn
from planflex.model.names import shown


class Given(NamedTuple):
    """The durations of one command line. A flag overrides the file."""

    in_file: list[Duration]
    in_flags: list[Duration]

    @property
    def all(self) -> list[Duration]:
        return self.in_file + self.in_flags

    @property
    def kept(self) -> KeptDurations:
        return kept(self.in_file, self.in_flags)


def add_durations(parser: ArgumentParser) -> None:
    purpose = (
        'how long an action takes, or the steps that begin with some words: "pick red=3"'
        f" (default: {DEFAULT_DURATION}); may be repeated"
    )
    add = parser.add_argument
    add("--duration", type=_duration, action="append", metavar="ACTION=TIME", help=purpose)
    purpose = "a file of durations: lines of ACTION=TIME, CSV or JSON"
    add("--durations", dest="durations_file", metavar="FILE", help=purpose)


def given_in(arguments: Namespace) -> Given:
    file = arguments.durations_file
    in_flags = [checked(name, time) for name, time in arguments.duration or ()]
    if file is None:
        return Given([], in_flags)
    from planflex.formats.durations import read_durations

    return Given(read_durations(file), in_flags)


def durations_files(arguments: Namespace) -> list[str]:
    """The file, if there is one, as an input that no output may replace."""
    return [] if arguments.durations_file is None else [arguments.durations_file]


def overrides(arguments: Namespace, record: Record) -> dict[str, float] | None:
    """The durations that were given, after a warning for each that fits no step."""
    if arguments.duration is None and arguments.durations_file is None:
        return None
    given = given_in(arguments)
    for duration, cause in misfits(record, given.all):
        warn([f"{duration.place or '--duration'}: {cause}"])
    return dict(given.kept)


def _duration(text: str) -> tuple[str, float]:
    action, _, time = text.rpartition("=")
    try:
        if action:
            return action.lower(), float(time)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected ACTION=TIME, such as move=2.5, not {shown(text)}")
