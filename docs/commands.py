"""The command line's own parsers, joined into one for the reference to be made from."""

import re
from argparse import ArgumentParser
from importlib import import_module
from textwrap import dedent

from planflex.cli import COMMANDS

INDENTED_LINES = re.compile(r"(?:^  .*\n?)+", re.MULTILINE)


def parser():
    whole = ArgumentParser("planflex")
    commands = whole.add_subparsers()
    for name in COMMANDS:
        module = import_module(f"planflex.cli.{name}")
        command = commands.add_parser(name, description=as_markdown(module.__doc__), add_help=False)
        module.configure(command)
        command.usage = None  # the full one, which shows what each flag takes
        command.epilog = as_markdown(command.epilog or "")
    return whole


def as_markdown(help_text):
    """Indented lines keep their layout, as they do on a terminal."""
    return INDENTED_LINES.sub(lambda lines: f"\n```\n{dedent(lines[0]).rstrip()}\n```\n", help_text)
