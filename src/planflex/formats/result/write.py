"""Writing a result, with a line for each step, link and reason."""

import json
from collections.abc import Iterable, Mapping

from planflex.analysis.history import History, Phase, Progress
from planflex.analysis.links import Link
from planflex.analysis.metric import plan_metric
from planflex.analysis.reason import Reason
from planflex.analysis.record import Record
from planflex.analysis.turns import all_reasons
from planflex.formats.result import CLASSICAL_VERSION, FORMAT, VERSION
from planflex.formats.result.events import write_event, write_literal
from planflex.formats.result.values import (
    write_condition,
    write_cost,
    write_expression,
    write_fact,
    write_facts,
    write_fluent,
    write_operator,
)
from planflex.model.block import Block
from planflex.model.events import EventPlan
from planflex.model.logic import Fact
from planflex.model.operator import Step
from planflex.model.task import Metric, Rule

_json = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def write_record(record: Record) -> bytes:
    plan, events = record.plan, record.events
    is_classical = events is None and not record.is_numeric
    document = {
        "format": _json(FORMAT),
        "version": _json(CLASSICAL_VERSION if is_classical else VERSION),
        "measures": _json(_measures(record)),
        "steps": _list(map(_unpinned_step if events else _step, plan.steps)),
        "root": _root(plan.root),
        **(_events(events) if events else {}),
        **({"durations": _json(dict(record.durations))} if record.durations else {}),
        **({"scheduled": _json(True)} if record.scheduled else {}),
        "task": _task(record),
        **({} if events else _causality(record)),
        "input": _input(record),
        **({"input_starts": _json(list(map(write_cost, record.starts)))} if events else {}),
        "run": _run(record.history),
    }
    # Half of a surrogate pair, from a file's name say, becomes JSON's own escape for it.
    return f"{_object(document)}\n".encode(errors="backslashreplace")


def _list(items: Iterable[str]) -> str:
    return _lines("[", items, "]")


def _object(members: Mapping[str, str]) -> str:
    return _lines("{", (f'"{key}": {text}' for key, text in members.items()), "}")


def _lines(opening: str, items: Iterable[str], closing: str) -> str:
    body = ",\n".join(items).replace("\n", "\n  ")
    return f"{opening}\n  {body}\n{closing}" if body else opening + closing


def _measures(record: Record) -> dict[str, object]:
    plan, metric = record.plan, plan_metric(record)
    return {
        "flex": plan.flex,
        "cost": write_cost(plan.cost),
        **({} if metric is None else {"metric": write_cost(metric)}),
        "steps": len(plan.steps),
        "ordered_pairs": plan.root.ordered_pairs,
    }


def _step(step: Step) -> str:
    pinned = {
        "needs": write_facts(step.needs),
        "makes": write_facts(step.makes),
        "breaks": write_facts(step.breaks),
    }
    return _json(write_operator(step.operator) | pinned)


def _unpinned_step(step: Step) -> str:
    return _json(write_operator(step.operator))


def _events(plan: EventPlan) -> dict[str, str]:
    return {
        "literals": _list(_json(write_literal(literal)) for literal in plan.literals),
        "events": _json(list(map(write_event, plan.events))),
        "event_root": _root(plan.root),
    }


def _causality(record: Record) -> dict[str, str]:
    return {
        "links": _list(map(_link, record.causality.links)),
        "reasons": _list(map(_reason, all_reasons(record))),
    }


def _root(root: Block) -> str:
    texts: dict[int, str] = {}  # by identity, inner blocks first: nesting may be deep

    def children(block: Block) -> str:
        items = (texts[id(c)] if isinstance(c, Block) else str(c) for c in block.children)
        return f"[{', '.join(items)}]"

    _, *inner = root.blocks()
    for block in reversed(inner):
        texts[id(block)] = f'{{"children": {children(block)}, "order": {_json(block.order)}}}'
    return _object({"children": children(root), "order": _json(root.order)})


def _task(record: Record) -> str:
    return _object(
        {
            "name": _json(record.name),
            **({"types": _json(dict(record.types))} if record.types else {}),
            "initial": _json(write_facts(map(Fact, record.initial))),
            **({"values": _values(record)} if record.is_numeric else {}),
            **({"metric": _metric(record.metric)} if record.metric else {}),
            "goal": _json(write_condition(record.goal)),
            **({} if record.events else {"needs": _json(write_facts(record.plan.goal))}),
            "rules": _list(_list(map(_rule, layer)) for layer in record.rules),
        }
    )


def _values(record: Record) -> str:
    return _json({write_fluent(fluent): write_cost(value) for fluent, value in record.values})


def _metric(metric: Metric) -> str:
    return _json(
        {
            "expression": write_expression(metric.expression),
            "maximise": metric.maximise,
            "is_total_cost": metric.is_total_cost,
        }
    )


def _rule(rule: Rule) -> str:
    return _json({"head": write_fact(Fact(rule.head)), "body": write_condition(rule.body)})


# Links and reasons are most of a file's lines, and formatting them directly is far quicker.
def _link(link: Link) -> str:
    producer = "null" if link.producer is None else link.producer
    consumer = "null" if link.consumer is None else link.consumer
    fact = _json(write_fact(link.fact))
    return f'{{"producer": {producer}, "fact": {fact}, "consumer": {consumer}}}'


def _reason(reason: Reason) -> str:
    first, second, kind, fact = reason
    text = _json(write_fact(fact))
    return f'{{"first": {first}, "second": {second}, "kind": "{kind}", "fact": {text}}}'


def _input(record: Record) -> str:
    entries: list[object] = []
    for operator, fate in zip(record.given, record.fates, strict=True):
        # A durative step that was kept may now take another time.
        is_kept = fate is not None and record.plan.steps[fate].operator.span == operator.span
        entries.append(fate if is_kept else write_operator(operator))
    return _json(entries)


def _run(history: History) -> str:
    return _object(
        {
            "options": _json(history.options),
            "optimal": _json(history.optimal),
            "interrupted": _json(history.interrupted),
            **({"ground": _json(history.ground._asdict())} if history.ground else {}),
            "notes": _list(map(_json, history.notes)),
            "phases": _list(map(_figures, history.phases)),
            "improvements": _list(map(_figures, history.improvements)),
        }
    )


def _figures(figures: Phase | Progress) -> str:
    phase, flex, cost, seconds = figures
    return _json({"phase": phase, "flex": flex, "cost": write_cost(cost), "seconds": seconds})
