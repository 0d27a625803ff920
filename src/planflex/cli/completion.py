"""Print a script with which a shell completes planflex's commands, flags and files.

  eval "$(planflex completion bash)"    in ~/.bashrc
  eval "$(planflex completion zsh)"     in ~/.zshrc, after compinit
  planflex completion fish > ~/.config/fish/completions/planflex.fish

Make the script again after an upgrade, if you keep it in a file.
"""

from argparse import ArgumentParser, Namespace
from importlib import import_module

import shtab

from planflex.cli.commands import COMMANDS
from planflex.cli.status import Status
from planflex.cli.terminal import send

SHELLS = ("bash", "zsh", "fish")
_PATHS = {
    **dict.fromkeys(["FILE", "RESULT", "RUN", "OUT", "OUT.json", "MANIFEST_OR_FOLDER"], shtab.FILE),
    "FOLDER": shtab.DIRECTORY,
}
"""What to offer for an argument, by its name in the help."""
_ZSH_FIRST_ONLY, _ZSH_REPEATED = '  "(*):', '  "*:'
"""How shtab begins an argument of several files, and how zsh needs it to complete them all."""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("shell", choices=SHELLS, help="the shell that will read the script")


def run(arguments: Namespace) -> Status:
    script = shtab.complete(_all_commands(), arguments.shell)
    if arguments.shell == "zsh":
        script = script.replace(_ZSH_FIRST_ONLY, _ZSH_REPEATED)
    send(f"{script}\n".encode())
    return Status.DONE


def _all_commands() -> ArgumentParser:
    """One parser, which a command's own run never builds, since that imports them all."""
    parser = ArgumentParser("planflex")
    parser.add_argument("--version", action="version")
    commands = parser.add_subparsers()
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary)
        import_module(f"planflex.cli.{name}").configure(command)
        for argument in command._actions:
            if argument.metavar in _PATHS:
                vars(argument)["complete"] = _PATHS[str(argument.metavar)]
    return parser
