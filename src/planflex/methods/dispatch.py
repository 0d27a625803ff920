"""Runs the methods that the options ask for. Each is imported only then, to start quickly."""

from __future__ import annotations

from collections.abc import Sequence

from planflex.engine.level import Level
from planflex.engine.workspace import Workspace
from planflex.methods.eog import adopt, eog
from planflex.methods.pinning import pin
from planflex.methods.run import Run
from planflex.model.operator import Operator


def improve(given: Sequence[Operator], run: Run) -> None:
    """Leave the best plan for the valid sequence `given` in `run`."""
    with run.phase("eog"):
        pinned = pin(run.task, given)
        run.keep(eog(Workspace(run.task, pinned.steps, pinned.goal)))
    if run.options.method == "bd":
        _block_deorder(run)
    elif run.options.method in ("fibs", "auto"):
        _fibs(run)


def _block_deorder(run: Run) -> None:
    from planflex.methods.block_deordering import block_deorder

    with run.phase("bd"):
        block_deorder(run.level, run)


def _fibs(run: Run) -> None:
    from planflex.methods.fibs import fibs
    from planflex.subplans.builtin import BuiltinPlanner

    if not run.options.keep_actions:
        level = _ground(run)
        fibs(level, run, BuiltinPlanner(level.workspace, run.stop))
    elif not run.options.no_blocks:
        _block_deorder(run)


def _ground(run: Run) -> Level:
    level = adopt(run.task, run.plan, run.stop)
    if limit := level.workspace.encoding.limit:
        run.note(f"substitution was limited: {limit}")
    return level
