"""Lets small plans take the ways that are meant for very long ones."""

from planflex.engine import level
from planflex.model import block, closure
from planflex.verify import tree


def as_if_long(monkeypatch):
    for module in (block, tree, level):
        monkeypatch.setattr(module, "MOST_DENSE", 1)
    monkeypatch.setattr(closure, "_STRIP_BYTES", 1)
    monkeypatch.setattr(closure, "_STRIP_BITS", 8)
