"""Writing to standard output and standard error, whatever they are connected to."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from planflex.model.errors import InputError


def say(text: str) -> None:
    """Print results."""
    send(_encoded(text, sys.stdout))


def send(content: bytes) -> None:
    """Put `content` on standard output as it is. A reader may stop reading, as `head` does."""
    try:
        _write(content, sys.stdout)
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError(f"standard output cannot be written: {error.strerror}") from None


def tell(text: str) -> None:
    """Print a remark that is no part of the results."""
    with suppress(OSError):
        _write(_encoded(text, sys.stderr), sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")


def complain(text: str) -> None:
    tell(f"error: {text}")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _encoded(text: str, stream: TextIO | None) -> bytes:
    """A line in which control codes, and letters that `stream` lacks, are spelt out."""
    plain = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
    return f"{plain}\n".encode(stream.encoding if stream else "ascii", "backslashreplace")


def _write(content: bytes, stream: TextIO | None) -> None:
    if stream is None:  # it was closed when the process started
        return
    try:
        rest = memoryview(content)
        while rest:  # under `python -u` a write may take only a part
            rest = rest[stream.buffer.write(rest) :]
        stream.buffer.flush()
    except OSError:
        # Python flushes again when it exits, and would then report the failure itself.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
