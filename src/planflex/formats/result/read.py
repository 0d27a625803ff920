"""Reading all of a result. Links, reasons and measures are derived again, never trusted."""

from __future__ import annotations

from dataclasses import fields

from planflex.formats.result.node import Node
from planflex.formats.result.outline import read_outline
from planflex.formats.result.values import (
    read_atom,
    read_condition,
    read_cost,
    read_facts,
    read_operator,
)
from planflex.model.block import Block, BlockPlan, steps_of
from planflex.model.errors import InputError
from planflex.model.operator import Cost, Operator, Step
from planflex.model.options import Options
from planflex.model.outcome import Ground, Outcome, Phase, Progress
from planflex.model.record import Record
from planflex.model.task import Rule


def read_record(text: str, file: str) -> Record:
    _, root, place, document = read_outline(text, file)
    if not document.has("task"):
        raise InputError(
            "this result names its steps but does not say what they do, so only `check` can use"
            " it: write a full one with `planflex relax`",
            place,
        )
    if not all(map(_is_listed_in_order, root.blocks())):
        raise document.get("steps").damaged('is not listed in an order that "root" allows')
    steps = tuple(map(_step, document.get("steps").items()))
    task = document.get("task")
    return Record(
        name=task.get("name").to(str),
        initial=frozenset(map(read_atom, task.get("initial").items())),
        goal=read_condition(task.get("goal")),
        rules=tuple(tuple(map(_rule, layer.items())) for layer in task.get("rules").items()),
        outcome=_outcome(document, BlockPlan(steps, root, read_facts(task.get("needs")))),
    )


def _is_listed_in_order(block: Block) -> bool:
    steps, firsts = block.steps, [steps_of(child)[0] for child in block.children]
    together = not steps or max(steps) - min(steps) == len(steps) - 1
    return together and all(firsts[first] < firsts[second] for first, second in block.order)


def _step(node: Node) -> Step:
    needs, makes, breaks = (read_facts(node.get(key)) for key in ("needs", "makes", "breaks"))
    return Step(read_operator(node), needs, makes, breaks)


def _rule(node: Node) -> Rule:
    return Rule(read_atom(node.get("head")), read_condition(node.get("body")))


def _outcome(document: Node, plan: BlockPlan) -> Outcome:
    run = document.get("run")
    optimal = run.get("optimal")
    return Outcome(
        plan=plan,
        given=tuple(_input_step(node, plan) for node in document.get("input").items()),
        options=_options(run.get("options")),
        phases=tuple(Phase(*_figures(node)) for node in run.get("phases").items()),
        improvements=tuple(Progress(*_figures(node)) for node in run.get("improvements").items()),
        optimal=None if optimal.value is None else optimal.to(bool),
        notes=run.get("notes").words(),
        interrupted=run.get("interrupted").to(bool),
        ground=_ground(run),
    )


def _ground(run: Node) -> Ground | None:
    if not run.has("ground"):
        return None
    ground = run.get("ground")
    return Ground(ground.get("operators").to(int), ground.get("facts").to(int))


def _input_step(node: Node, plan: BlockPlan) -> Operator:
    if isinstance(node.value, dict):
        return read_operator(node)
    return plan.steps[node.position(len(plan.steps), "steps")].operator


def _options(node: Node) -> Options:
    """Options that a later release added are passed over, as all unknown keys are."""
    written = node.to(dict)
    try:
        return Options(**{f.name: written[f.name] for f in fields(Options) if f.name in written})
    except InputError as error:
        raise node.damaged(f"are wrong: {error}") from None


def _figures(node: Node) -> tuple[str, float, Cost, float]:
    return (
        node.get("phase").to(str),
        node.get("flex").number(),
        read_cost(node.get("cost")),
        node.get("seconds").number(),
    )
