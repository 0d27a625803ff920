"""The figures of each run that `planflex bench` has kept."""

import json
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import planflex
from planflex.analysis.durations import is_longer
from planflex.analysis.measures import input_makespan
from planflex.api.result import record_of
from planflex.bench.journal import Journal
from planflex.bench.report.comparison import percent_saved
from planflex.formats.output import write_output
from planflex.grounding.plans import checked_operators
from planflex.methods.reduce import idle_steps
from planflex.model.block import Block, flex_of
from planflex.model.sequence import Call

_KEPT = "figures.json"
"""What the records lack, by the hash of each result file."""


class Figures(NamedTuple):
    """`saved` is a percentage of the input's cost; `makespan` and `listed`, shares of its time."""

    input_steps: int
    flex: float
    lean: float | None
    saved: float
    makespan: float | None
    listed: float | None
    slower: bool
    cflex: float
    seconds: float
    optimal: bool | None


def read_figures(cases, methods, folder: Path):
    """For each method, the figures by case. A run that failed has none."""
    records = Journal(folder).records
    kept = folder / _KEPT
    known = json.loads(kept.read_text()) if kept.exists() else {}
    figures = {method: {} for method in methods}
    for case in cases:
        for method in methods:
            record = records.get((case.key, method))
            if record and record["status"] == "done":
                path = folder / record["result"]
                digest = sha256(path.read_bytes()).hexdigest()
                if digest not in known:
                    task = planflex.read_task(case.root / case.domain, case.root / case.problem)
                    result = planflex.load(path)
                    known[digest] = lean_flex(task, result), listed_makespan(result)
                figures[method][case] = _figures(record, *known[digest])
    write_output(kept, json.dumps(known).encode())
    return figures


def _figures(record, lean, listed):
    figures = record["figures"]
    ours, given = (figures["concurrency"][key] for key in ("makespan", "input_makespan"))
    return Figures(
        input_steps=figures["input_steps"],
        flex=figures["flex"],
        lean=lean,
        saved=percent_saved(figures),
        makespan=ours / given if given else None,
        listed=listed / given if given and listed is not None else None,
        slower=is_longer(ours, given),
        cflex=figures["concurrency"]["cflex"],
        seconds=record["seconds"],
        optimal=figures["optimal"],
    )


def listed_makespan(result):
    """By the input's rule: each step waits only for the earlier ones that it conflicts with.

    Unlike the dispatcher, that keeps no block together. A temporal result has no such figure.
    """
    record = record_of(result)
    if record.events is not None:
        return None
    return input_makespan(replace(record, given=tuple(step.operator for step in record.plan.steps)))


def lean_flex(task, result):
    """The flex among the steps that are not idle. Only a classical result has one."""
    if task.is_numeric or task.is_temporal:
        return None
    plan = planflex.Plan(tuple(Call(step.action, step.args) for step in result.steps))
    idle = idle_steps(task, checked_operators(task, plan))
    root = _without(record_of(result).plan.root, idle)
    return flex_of(root.ordered_pairs, len(root.steps))


def _without(child, idle):
    """An idle step becomes an empty block, so that the orderings through it stay."""
    if isinstance(child, Block):
        return Block(tuple(_without(inner, idle) for inner in child.children), child.order)
    return Block((), ()) if child in idle else child
