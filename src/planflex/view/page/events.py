"""What the page's scripts are told about the events of a temporal result."""

from collections.abc import Iterator

from planflex.analysis.record import Record
from planflex.analysis.time.network import Network
from planflex.analysis.time.reasons import EventReasons
from planflex.model.block import Block, steps_of
from planflex.model.events import Event
from planflex.model.names import printable


def in_time(record: Record) -> tuple[dict[tuple[int, int, int], list[str]], dict[str, object]]:
    """The reasons for the arrows, by a block's identity and two positions, and the other data."""
    reasons = EventReasons(record)
    arrows = {
        (id(block), first, second): list(_behind_arrow(reasons, block, first, second))
        for block in record.plan.root.blocks()
        for first, second in block.order
    }
    return arrows, {
        "deadlines": [printable(str(deadline)) for deadline in Network(record).deadlines],
        "events": _orderings_by_step(reasons),
    }


def _behind_arrow(reasons: EventReasons, block: Block, first: int, second: int) -> Iterator[str]:
    early, late = steps_of(block.children[first])[0], steps_of(block.children[second])[0]
    end, start = reasons.plan.last_of(early), reasons.plan.places[Event("start", late)]
    for ordering in reasons.chain(end, start):
        yield from map(printable, reasons.because(ordering))


def _orderings_by_step(reasons: EventReasons) -> list[list[dict[str, object]]]:
    """Those that no arrow shows."""
    found: list[list[dict[str, object]]] = [[] for _ in reasons.record.plan.steps]
    for ordering in reasons.within_steps():
        entry: dict[str, object] = {
            "text": printable(" comes before ".join(map(reasons.name, ordering.children))),
            "reasons": [printable(sentence) for sentence in reasons.because(ordering)],
        }
        events = (reasons.plan.events[p] for child in ordering.children for p in steps_of(child))
        for step in {event.number for event in events if event.kind != "literal"}:
            found[step].append(entry)
    return found
