"""Reading all of a result. Links, reasons and measures are derived again, never trusted."""

from collections.abc import Callable

from planflex.analysis.durations import LONGEST_DURATION, Duration, KeptDurations, kept, key_of
from planflex.analysis.history import Ground, History, Phase, Progress
from planflex.analysis.record import Record
from planflex.formats.result.events import is_temporal, read_events
from planflex.formats.result.node import Node
from planflex.formats.result.outline import read_outline
from planflex.formats.result.values import (
    read_atom,
    read_condition,
    read_cost,
    read_expression,
    read_facts,
    read_fluent,
    read_number,
    read_operator,
    read_time,
    read_timed_operator,
)
from planflex.model.block import Block, BlockPlan, steps_of
from planflex.model.errors import InputError
from planflex.model.events import EventPlan
from planflex.model.numbers import Fluent, Number
from planflex.model.operator import Cost, Operator, Step
from planflex.model.task import Metric, Rule, TypeMembers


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
    events = _events(document) if is_temporal(document) else None
    steps = tuple(map(_unpinned_step if events else _step, document.get("steps").items()))
    task = document.get("task")
    plan = BlockPlan(steps, root, frozenset() if events else read_facts(task.get("needs")))
    read_given = read_timed_operator if events else read_operator
    return Record(
        name=task.get("name").to(str),
        initial=frozenset(map(read_atom, task.get("initial").items())),
        goal=read_condition(task.get("goal")),
        rules=tuple(tuple(map(_rule, layer.items())) for layer in task.get("rules").items()),
        plan=plan,
        given=tuple(_input_step(node, plan, read_given) for node in document.get("input").items()),
        history=_history(document.get("run")),
        durations=_durations(document.get("durations")) if document.has("durations") else (),
        scheduled=document.has("scheduled") and document.get("scheduled").to(bool),
        values=_values(task.get("values")) if task.has("values") else (),
        metric=_metric(task.get("metric")) if task.has("metric") else None,
        events=events,
        starts=_input_starts(document) if events else (),
        types=_types(task.get("types")) if task.has("types") else (),
    )


def _types(node: Node) -> TypeMembers:
    return tuple((name, node.get(name).words()) for name in node.to(dict))


def _events(document: Node) -> EventPlan:
    events = read_events(document)
    if not all(map(_is_listed_in_order, events.root.blocks())):
        raise document.get("events").damaged('is not listed in an order that "event_root" allows')
    return events


def _input_starts(document: Node) -> tuple[Number, ...]:
    node = document.get("input_starts")
    if len(node.to(list)) != len(document.get("input").to(list)):
        raise node.damaged('should hold one time for each step of "input"')
    return tuple(map(read_time, node.items()))


def _values(node: Node) -> tuple[tuple[Fluent, Number], ...]:
    values = {}
    for name in node.to(dict):
        value = node.get(name)
        fluent = read_fluent(value._replace(value=name))
        if fluent in values:
            raise value.damaged("stands twice")
        values[fluent] = read_number(value)
    return tuple(sorted(values.items()))


def _metric(node: Node) -> Metric:
    return Metric(
        read_expression(node.get("expression")),
        maximise=node.get("maximise").to(bool),
        is_total_cost=node.get("is_total_cost").to(bool),
    )


def _durations(node: Node) -> KeptDurations:
    durations: dict[str, Duration] = {}
    for name in node.to(dict):
        time = node.get(name)
        if not 0 <= time.number() <= LONGEST_DURATION:
            raise time.damaged(f"should be from 0 to {LONGEST_DURATION:g}")
        if key_of(name) in durations:
            raise time.damaged("stands twice")
        durations[key_of(name)] = Duration(name, time.number())
    return kept(durations.values())


def _is_listed_in_order(block: Block) -> bool:
    steps, firsts = block.steps, [steps_of(child)[0] for child in block.children]
    together = not steps or max(steps) - min(steps) == len(steps) - 1
    return together and all(firsts[first] < firsts[second] for first, second in block.order)


def _step(node: Node) -> Step:
    needs, makes, breaks = (read_facts(node.get(key)) for key in ("needs", "makes", "breaks"))
    return Step(read_operator(node), needs, makes, breaks)


def _unpinned_step(node: Node) -> Step:
    return Step(read_timed_operator(node), frozenset(), frozenset(), frozenset())


def _rule(node: Node) -> Rule:
    return Rule(read_atom(node.get("head")), read_condition(node.get("body")))


def _history(run: Node) -> History:
    optimal = run.get("optimal")
    return History(
        options=run.get("options").to(dict),
        phases=tuple(Phase(*_figures(node)) for node in run.get("phases").items()),
        improvements=tuple(Progress(*_figures(node)) for node in run.get("improvements").items()),
        optimal=None if optimal.value is None else optimal.to(bool),
        notes=run.get("notes").words(),
        interrupted=run.get("interrupted").to(bool),
        ground=_ground(run.get("ground")) if run.has("ground") else None,
    )


def _ground(node: Node) -> Ground:
    return Ground(node.get("operators").to(int), node.get("facts").to(int))


def _input_step(node: Node, plan: BlockPlan, read: Callable[[Node], Operator]) -> Operator:
    if isinstance(node.value, dict):
        return read(node)
    return plan.steps[node.position(len(plan.steps), "steps")].operator


def _figures(node: Node) -> tuple[str, float, Cost, float]:
    return (
        node.get("phase").to(str),
        node.get("flex").number(),
        read_cost(node.get("cost")),
        node.get("seconds").number(),
    )
