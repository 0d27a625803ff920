"""Loading the pickles of release 0.1.0, which name modules and classes that have since changed.

An import hook answers for those modules. It is asked last, and imports nothing until then.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace
from typing import Any


class _Cache:
    """Takes the place of whatever was cached, and is then dropped."""

    def __new__(cls, *_: object) -> "_Cache":
        return super().__new__(cls)


class _OldRecord:
    def __setstate__(self, state: dict[str, Any]) -> None:
        """Its `outcome` held the plan, the input's steps and the history."""
        from planflex.analysis.history import History
        from planflex.analysis.record import Record

        outcome = dict(vars(state["outcome"]))
        plan, given = outcome.pop("plan"), outcome.pop("given")
        history = History(**outcome | {"options": vars(outcome["options"])})
        task = state["name"], state["initial"], state["goal"], state["rules"]
        _become(self, Record(*task, plan, given, history))


class _OldResult:
    def __setstate__(self, state: dict[str, Any]) -> None:
        from planflex.api.result import Result

        _become(self, Result(state["_record"]))


def _become(old: object, new: object) -> None:
    """The unpickler has already handed out `old`, so it cannot be replaced."""
    vars(old).update(vars(new))
    old.__class__ = type(new)


# For each old module: where its other names are now, and the classes that need a stand-in.
_OLD_MODULES: dict[str, tuple[str | None, dict[str, type]]] = {
    "planflex.checking": ("planflex.formats.judging", {}),
    "planflex.dispatching": ("planflex.execution.refusals", {}),
    "planflex.relaxing": ("planflex.api.relax", {}),
    "planflex.result": ("planflex.execution.steps", {"Result": _OldResult}),
    "planflex.execution.conflicts": (None, {"Conflicts": _Cache, "Footprint": _Cache}),
    "planflex.execution.counting": ("planflex.analysis.counting", {}),
    "planflex.model.links": (None, {"Causality": _Cache, "Link": _Cache, "Reason": _Cache}),
    "planflex.model.options": (None, {"Options": SimpleNamespace}),
    "planflex.model.outcome": ("planflex.analysis.history", {"Outcome": SimpleNamespace}),
    "planflex.model.record": (None, {"Record": _OldRecord}),
}


class _OldModules:
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _OLD_MODULES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary module will do."""

    def exec_module(self, module: ModuleType) -> None:
        home, stand_ins = _OLD_MODULES[module.__name__]
        if home is not None:
            names = vars(import_module(home))
            vars(module).update({name: names[name] for name in names if not name.startswith("_")})
        vars(module).update(stand_ins)


def install() -> None:
    sys.meta_path.append(_OldModules())
