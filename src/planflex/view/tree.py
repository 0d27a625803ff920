"""A plan as a tree of text."""

from collections.abc import Iterator

from planflex.analysis.record import Record
from planflex.model.names import printable
from planflex.support.grouping import grouped
from planflex.view.labels import Nodes, columns, headline
from planflex.view.marks import NEW, Marks

_WIDEST_ALIGNED = 64
_DRAWN = "├└│─·"
_ASCII = str.maketrans(_DRAWN, "|`|--")


def to_tree(record: Record, encoding: str = "utf-8") -> str:
    """A line for each step and block, with the siblings that it follows or takes turns with."""
    nodes = Nodes(record.plan)
    can_draw = b"?" not in _DRAWN.encode(encoding, "replace")
    lines = list(_lines(record, nodes, Marks(record, nodes), nodes.root, "", can_draw))
    width = min(max((columns(name) for name, _ in lines), default=0), _WIDEST_ALIGNED)
    body = (f"{name}{' ' * (width - columns(name))}  {after}".rstrip() for name, after in lines)
    return "\n".join([headline(record), *body, *_removed_lines(record), *_event_lines(record)])


def _removed_lines(record: Record) -> Iterator[str]:
    if record.removed:
        yield "replaced or removed:"
        yield from (f"  {printable(str(record.given[position]))}" for position in record.removed)


def _event_lines(record: Record) -> Iterator[str]:
    """What a temporal plan asks beyond the order of its whole steps."""
    if record.events is None:
        return
    from planflex.analysis.time.network import Network
    from planflex.analysis.time.reasons import EventReasons

    reasons = EventReasons(record)
    orderings = (map(reasons.name, ordering.children) for ordering in reasons.within_steps())
    sections = {
        "events:": [" before ".join(names) for names in orderings],
        "deadlines:": list(map(str, Network(record).deadlines)),
    }
    for heading, lines in sections.items():
        if lines:
            yield heading
            yield from (f"  {printable(line)}" for line in lines)


def _lines(
    record: Record, nodes: Nodes, marks: Marks, block: int, indent: str, can_draw: bool
) -> Iterator[tuple[str, str]]:
    children = nodes.children[block]
    names = [nodes.name(node) for node in children]
    earlier = grouped((second, names[first]) for first, second in sorted(nodes.blocks[block].order))
    for position, child in enumerate(children):
        last = position == len(children) - 1
        drawing, step_name = indent + ("└─ " if last else "├─ "), ""
        if child in nodes.blocks:
            drawing += nodes.label(child)
        else:
            step_name = f"{child + 1} {printable(str(record.plan.steps[child]))}"
        after = f"after {', '.join(earlier[position])}" if earlier[position] else ""
        remarks = filter(None, [NEW if child in marks.new else "", after, marks.turns(child)])
        yield (drawing if can_draw else drawing.translate(_ASCII)) + step_name, "; ".join(remarks)
        if child in nodes.blocks:
            yield from _lines(
                record, nodes, marks, child, indent + ("   " if last else "│  "), can_draw
            )
