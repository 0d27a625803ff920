"""Read a task: a PDDL domain and problem, or a SAS file."""

import gc
import re
from collections.abc import Sequence

from planflex.formats.pddl.task import parse_pddl
from planflex.formats.text import FilePath, Source, read_source, refuse_text, source_of
from planflex.model.errors import InputError, Place
from planflex.model.names import shown
from planflex.model.task import Task
from planflex.support.arguments import require

_FILE_NAME = r"(?i)[^(\n]*\.(?:pddl|sas)"


def read_task(*paths: FilePath) -> Task:
    """Read a task from files. For text in memory, see `parse_task`.

    Args:
        *paths: A PDDL domain and problem, in either order or in one file, or else one SAS file.
            The path `-` is standard input.

    Raises:
        InputError: A file cannot be read, or is not supported. It names the file and the line.
    """
    for path in paths:
        refuse_text(path, "parse_task(domain, problem) reads a task from strings")
    return task_of([read_source(path) for path in paths])


def parse_task(*texts: str) -> Task:
    """Read a task from strings, as `read_task` does from files.

    Args:
        *texts: A PDDL domain and problem, in either order or in one string, or else a SAS task.
            Messages call them `text 1` and `text 2`.

    Raises:
        InputError: A text cannot be read, or is not supported.
    """
    for text in texts:
        require(text, str, "read_task reads files, and parse_task takes strings")
        if re.fullmatch(_FILE_NAME, text):
            raise InputError(f"{shown(text)} is a path, not PDDL: read_task reads files")
    return task_of([source_of(f"text {number}", text) for number, text in enumerate(texts, 1)])


def is_sas(source: Source) -> bool:
    return bool(re.match(r"\s*begin_(version|metric|variables)\b", source.text))


def task_of(sources: Sequence[Source]) -> Task:
    if not sources:
        raise InputError("no task was given: name a domain and a problem, or a SAS file")
    # Reading makes many objects and no garbage, so collecting would only double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return _parse(sources)
    finally:
        if collecting:
            gc.enable()


def _parse(sources: Sequence[Source]) -> Task:
    sas = next(filter(is_sas, sources), None)
    if sas is None:
        return parse_pddl(sources)
    if len(sources) > 1:
        other = next((source for source in sources if source is not sas), sas)
        raise InputError(
            f"a SAS file is a whole task, so {other.name} is one file too many", Place(sas.name)
        )
    from planflex.formats.sas.task import parse_sas

    return parse_sas(sas)
