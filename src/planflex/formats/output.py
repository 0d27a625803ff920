"""Writing files, so that a failure never leaves half of one."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from planflex.model.errors import InputError, Place

_DRAWN_ENDINGS = (".html", ".svg", ".png", ".dot")


def names_a_drawing(path: str) -> bool:
    """Whether whoever writes a result to `path` is likely to expect a picture or the page."""
    return path.lower().endswith(_DRAWN_ENDINGS)


def check_output(path: str, inputs: Iterable[str] = ()) -> None:
    """Refuse a path that cannot be written or is one of `inputs`, where `-` is standard input."""
    with refusing(path):
        target = _target(path)
        if _is_stream(target):
            return
        for name in inputs:
            with suppress(OSError, ValueError):
                source = os.fstat(0) if name == "-" else Path(name).stat()
                if os.path.samestat(source, target.stat()):
                    raise InputError("the output would overwrite an input", Place(path))
        with _draft(target.resolve()):
            pass


def write_output(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace the file at `path` in one move. A link to it, and its permissions, are kept."""
    name = os.fspath(path)
    with refusing(name):
        target = _target(name)
        if _is_stream(target):
            target.write_bytes(content)
            return
        target = target.resolve()
        with _draft(target) as draft:
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)


def make_folder(path: Path) -> None:
    with refusing(str(path)):
        if path.exists() and not path.is_dir():
            raise InputError("cannot be written: it is a file, not a folder", Place(str(path)))
        path.mkdir(parents=True, exist_ok=True)


def _target(path: str) -> Path:
    target = Path(path)
    if not path:
        raise InputError("the output's name is empty")
    if target.is_dir() or path.endswith(("/", os.sep)):
        raise InputError("cannot be written: it names a folder, not a file", Place(path))
    if not target.parent.is_dir():
        raise InputError(f"cannot be written: there is no folder {target.parent}", Place(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("cannot be written: it is read-only", Place(path))
    return target


def _is_stream(target: Path) -> bool:
    """Whether `target` is a device or a pipe, which a rename would destroy."""
    return target.exists() and not target.is_file()


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    """A new empty file beside `target`, which is gone afterwards."""
    draft = target.with_name(f".planflex-{os.urandom(8).hex()}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def refusing(path: str) -> Iterator[None]:
    """Turns a failure to write `path` into our own error."""
    try:
        yield
    except (OSError, ValueError, RuntimeError) as error:  # also a NUL in the name, a loop of links
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot be written: {cause}", Place(path)) from None
