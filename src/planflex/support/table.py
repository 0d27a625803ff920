"""Tables of named choices, from which flags, refusals and the manual's tables are made."""

from importlib import import_module
from typing import Any, TypeVar

from planflex.model.frozen import frozen


@frozen()
class Row:
    """One choice. Its `target`, written `module:name`, is imported only when it is needed."""

    name: str
    help: str
    target: str

    def load(self) -> Any:
        module, name = self.target.split(":")
        return getattr(import_module(module), name)


AnyRow = TypeVar("AnyRow", bound=Row)


def table(*rows: AnyRow) -> dict[str, AnyRow]:
    return {row.name: row for row in rows}
