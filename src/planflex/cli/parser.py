"""Parsing arguments, with errors in the same form as all our others."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NoReturn

from planflex.model.errors import InputError


class Parser(ArgumentParser):
    def __init__(self, prog: str, description: str | None) -> None:
        super().__init__(
            prog,
            description=description,
            # With a width of its own, argparse does not import shutil to find one.
            formatter_class=partial(RawDescriptionHelpFormatter, width=80),
            allow_abbrev=False,  # or a flag added later would change what a call means
        )

    def read(self, words: Sequence[str]) -> Namespace:
        """The arguments in `words`, where flags may stand between files."""
        # parse_intermixed_args forgets `--` before Python 3.13.
        parse = self.parse_known_args if "--" in words else self.parse_known_intermixed_args
        arguments, unknown = parse(words)
        if unknown:
            hint = suggestion(unknown[0].partition("=")[0], self._option_string_actions)
            self.error(f"{unknown[0]} was not expected{hint}")
        return arguments

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\n  see `{self.prog} --help`")


def suggestion(word: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    nearest = get_close_matches(word, list(known), n=1)
    return f"; did you mean {nearest[0]}?" if nearest else ""
