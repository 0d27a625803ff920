"""Optional dependencies."""

from __future__ import annotations

from importlib.util import find_spec

from planflex.model.errors import InputError

NEEDS_EXTRA = "needs an extra"


def require_extra(extra: str, module: str, feature: str) -> None:
    """Raise the one line that installs `extra`, unless its top-level `module` is there."""
    if find_spec(module) is None:
        command = f'pip install ".[{extra}]"'
        raise InputError(f"{feature} {NEEDS_EXTRA}: run {command} in planflex's source folder")
