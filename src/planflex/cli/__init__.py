"""The command line.

A command is a module here with `configure(parser)` and `run(arguments)`, and a line in COMMANDS.
Only the module of the command that was called is imported.
"""

import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn

from planflex import __version__
from planflex.cli.commands import COMMANDS
from planflex.cli.interrupts import sigterm_as_ctrl_c
from planflex.cli.parser import Parser, suggestion
from planflex.cli.status import Status, status_of
from planflex.cli.terminal import complain, tell
from planflex.model.errors import PlanflexError
from planflex.support.spelling import spelt_as_flags

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main() -> NoReturn:
    with rare_collections():
        sys.exit(run(sys.argv[1:]))


@contextmanager
def rare_collections() -> Iterator[None]:
    """For a whole process. Modules, a task and a plan are many objects and no garbage.

    Seeking it among them would take a fifth of a run's time, and Python does so again as it exits.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.freeze()


def run(words: Sequence[str]) -> Status:
    """Run the command that `words` spell, and turn each failure into its status."""
    with sigterm_as_ctrl_c() as terminated, spelt_as_flags():
        status = _attempt(words)
    return Status.TERMINATED if status is Status.INTERRUPTED and terminated() else status


def _attempt(words: Sequence[str]) -> Status:
    try:
        return _dispatch(words)
    except PlanflexError as error:
        complain(str(error))
        return status_of(error)
    except KeyboardInterrupt:
        tell("interrupted")
        return Status.INTERRUPTED
    except MemoryError:
        complain("out of memory")
        return Status.BAD_INPUT
    except Exception:  # Python would exit with 1, which says that the plan is not valid
        from traceback import format_exc

        tell(format_exc())
        complain("this is a bug in planflex, and no verdict on your files: please report it")
        return Status.BUG


def _dispatch(words: Sequence[str]) -> Status:
    if not words or words[0] not in COMMANDS:
        _explain(words)
    name = words[0]
    command = import_module(f"planflex.cli.{name}")
    parser = Parser(f"planflex {name}", command.__doc__)
    command.configure(parser)
    status: Status = command.run(parser.read(words[1:]))
    return status


def _explain(words: Sequence[str]) -> NoReturn:
    """Answer a call that names no command: with help, the version or an error."""
    commands = "".join(f"\n  {name:12}{summary}" for name, summary in COMMANDS.items())
    parser = Parser(
        "planflex", f"Find which of a plan's orderings are real.\n\ncommands:{commands}"
    )
    parser.usage = "planflex COMMAND ..."
    parser.epilog = "`planflex COMMAND --help` describes a command."
    parser.add_argument("--version", action="version", version=f"planflex {__version__}")
    if not words:
        parser.exit(Status.BAD_INPUT, parser.format_help())
    parser.parse_known_args(words[:1])
    hint = suggestion(words[0], COMMANDS) or f"; the commands are {', '.join(COMMANDS)}"
    parser.error(f"there is no command {words[0]}{hint}")
