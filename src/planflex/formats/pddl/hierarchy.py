"""Which types lie under which, and which objects each has."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

Types: TypeAlias = tuple[str, ...]
"""One type, or those of an `either`, in lower case."""


class Hierarchy:
    """A type may have several parents, and an object several types."""

    def __init__(self) -> None:
        self.parents: dict[str, list[str]] = {"object": []}
        self._members: dict[str, set[str]] = {}

    def add_type(self, name: str, parents: Iterable[str]) -> None:
        own = self.parents.setdefault(name, [])
        for parent in parents:
            own.append(parent)
            self.parents.setdefault(parent, [])

    def add_object(self, name: str, types: Types) -> None:
        for kind in self._with_supertypes(types):
            self._members.setdefault(kind, set()).add(name)

    def members(self, types: Types) -> set[str]:
        return {name for kind in types for name in self._members.get(kind, ())}

    def may_be(self, name: str, types: Types) -> bool:
        """A type that only a predicate's declaration mentions rules nothing out."""
        return any(name in self._members.get(t, ()) or t not in self.parents for t in types)

    def overlap(self, own: Types, wanted: Types) -> bool:
        """Whether one object could have a type of each, in this problem or another."""
        if any(kind in own or kind not in self.parents for kind in wanted):
            return True
        lineages = (self._with_supertypes((kind,)) for kind in self.parents)
        if any(not line.isdisjoint(own) and not line.isdisjoint(wanted) for line in lineages):
            return True
        return not self.members(own).isdisjoint(self.members(wanted))

    def _with_supertypes(self, types: Types) -> set[str]:
        found, waiting = set(), ["object", *types]
        while waiting:
            if (kind := waiting.pop()) not in found:
                found.add(kind)
                waiting.extend(self.parents[kind])
        return found
