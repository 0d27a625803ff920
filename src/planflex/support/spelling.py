"""How a message names an option: as a keyword in Python, and as a flag on the command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from planflex.model.names import either

_AS_FLAGS = ContextVar("as_flags", default=False)
_OTHER_FLAGS = {"durations": "--duration"}


@contextmanager
def spelt_as_flags() -> Iterator[None]:
    """For as long as a command runs."""
    token = _AS_FLAGS.set(True)
    try:
        yield
    finally:
        _AS_FLAGS.reset(token)


def flag_of(keyword: str) -> str:
    return _OTHER_FLAGS.get(keyword, f"--{keyword.replace('_', '-')}")


def option(keyword: str, *values: str | float) -> str:
    """The option, with any one of `values`: `method="mr" or "md"`, or else `--method mr or md`."""
    if _AS_FLAGS.get():
        words = [str(value) for value in values if value is not True]
        return f"{flag_of(keyword)} {either(words)}" if words else flag_of(keyword)
    words = [f'"{value}"' if isinstance(value, str) else str(value) for value in values]
    return f"{keyword}={either(words)}" if words else keyword
