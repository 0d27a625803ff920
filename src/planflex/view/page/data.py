"""What the page's scripts are told about a result."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.measures import cflex
from planflex.analysis.metric import plan_metric
from planflex.analysis.record import Record
from planflex.analysis.schedule import schedule
from planflex.analysis.sentences import describe
from planflex.analysis.turns import all_reasons
from planflex.model.names import printable
from planflex.model.numbers import written
from planflex.model.operator import Operator
from planflex.view.labels import action_colours
from planflex.view.lanes.svg import LanesPicture
from planflex.view.layout import Layout
from planflex.view.marks import Marks
from planflex.view.page.boxes import MARK_WORDS, SPACING, block_boxes, summaries

Json: TypeAlias = dict[str, object]
Reasons: TypeAlias = Mapping[tuple[int, int, int], list[str]]
"""By a block's identity and the positions of two of its children."""


def page_data(record: Record, lanes_by: Sequence[str] = ()) -> Json:
    plan = record.plan
    layout, spans, colours = Layout(plan), schedule(record), action_colours(record)
    conflicts = Conflicts(record)
    marks = Marks(record, layout.nodes, conflicts)
    makespan = max((span.end for span in spans), default=0)
    metric = plan_metric(record)
    reasons: Reasons
    if record.events is None:
        reasons, time = _reasons(record), None
    else:
        from planflex.view.page.events import in_time

        reasons, time = in_time(record)

    def named(operator: Operator) -> Json:
        name = printable(str(operator))
        return {"name": name, "colour": colours[operator.action]}

    return {
        "name": printable(record.name) or "plan",
        "figures": {
            "flex": f"{plan.flex:.3f}",
            "cflex": f"{cflex(plan.root, conflicts):.3f}",
            "cost": f"{float(plan.cost):,.12g}",
            **({} if metric is None else {"metric": written(metric)}),
            "steps": f"{len(plan.steps):,}",
            "blocks": f"{len(layout.nodes.blocks) - 1:,}",
            "makespan": f"{makespan:,.12g}",
        },
        "notes": [printable(note) for note in record.history.notes],
        "spacing": SPACING,
        "markWords": MARK_WORDS,
        "lanes": LanesPicture(record, lanes_by, on_page=True).svg(),
        "steps": [
            named(step.operator) | _node(node, layout, marks) | {"lines": layout.lines[node]}
            for node, step in enumerate(plan.steps)
        ],
        "blocks": [
            _node(node, layout, marks)
            | _block(node, layout, reasons, conflicts)
            | block_boxes(node, layout)
            | {"summary": summary}
            for node, summary in summaries(plan, layout.nodes).items()
        ],
        "given": [
            named(operator) | {"step": fate}
            for operator, fate in zip(record.given, record.fates, strict=True)
        ],
        "added": record.added,
        "time": time,
    }


def _node(node: int, layout: Layout, marks: Marks) -> Json:
    told: Json = {"number": layout.nodes.number(node), "fullSize": layout.sizes[node]}
    if node in marks.letters:
        told["turns"] = {"letter": marks.letters[node], "sentence": marks.turns(node)}
    return told


def _block(node: int, layout: Layout, reasons: Reasons, conflicts: Conflicts) -> Json:
    nodes, block = layout.nodes, layout.nodes.blocks[node]
    return {
        "label": nodes.label(node),
        "stepCount": len(block.steps),
        "children": nodes.children[node],
        "edges": [
            {"ends": [first, second], "reasons": reasons.get((id(block), first, second), [])}
            for first, second in block.order
        ],
        "conflicts": [f"{mask:x}" for mask in conflicts.between(block)],
    }


def _reasons(record: Record) -> Reasons:
    """Each edge's reasons, in words."""
    reasons = defaultdict(list)
    for reason in all_reasons(record):
        block, first, second = record.meeting(reason.first, reason.second)
        reasons[id(block), first, second].append(printable(describe(record, reason)))
    return reasons
