"""The errors that planflex raises on purpose."""

from typing import NamedTuple


class Place(NamedTuple):
    """Where something stands in the user's input."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


class PlanflexError(Exception):
    """The base of planflex's errors. Its message is meant for the user: `file:line: cause`.

    Attributes:
        cause: The message without the place.
        place: The `file` and `line` at fault, or None.
    """

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause = cause
        self.place = place


class InputError(PlanflexError):
    """A wrong call, or input that cannot be read or is not supported."""


class InvalidPlanError(PlanflexError):
    """A plan that can be read but does not solve its task."""


class NoPlanError(PlanflexError):
    """No plan was given and none was found."""
