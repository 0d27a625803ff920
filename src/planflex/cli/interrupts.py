"""Ctrl-C asks for the best plan so far, so pressing it again must not lose that plan."""

from __future__ import annotations

import math
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

GRACE_SECONDS = 10


@contextmanager
def patient_ctrl_c() -> Iterator[Callable[[], None]]:
    """After one Ctrl-C, further ones do nothing for a while. Yields a way to ignore them all."""
    deaf_until = -math.inf

    def interrupt(*_: object) -> None:
        nonlocal deaf_until
        if time.monotonic() >= deaf_until:
            deaf_until = time.monotonic() + GRACE_SECONDS
            raise KeyboardInterrupt

    def ignore() -> None:
        nonlocal deaf_until
        deaf_until = math.inf

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield ignore
    finally:
        signal.signal(signal.SIGINT, before)
