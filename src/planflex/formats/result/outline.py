"""Reading a result's fixed keys, which is all that another program's file needs to have."""

import heapq
from collections import Counter
from typing import NamedTuple

from planflex.formats.result import FORMAT, VERSION, is_result
from planflex.formats.result.node import Node
from planflex.model.block import Block
from planflex.model.errors import InputError, Place
from planflex.model.sequence import Call
from planflex.support.grouping import grouped

DEEPEST_BLOCK = 200


class Outline(NamedTuple):
    """A plan as names and blocks alone, so that `check` need trust nothing else in a file.

    `document` is the whole file.
    """

    calls: tuple[Call, ...]
    root: Block
    place: Place
    document: Node


def read_outline(text: str, file: str) -> Outline:
    place = Place(file)
    if not is_result(text):
        raise InputError("not a planflex result, which `planflex relax -o` writes", place)
    document = Node.parse(text, file)
    _check_version(document, place)
    calls = tuple(
        Call(step.get("action").to(str), step.get("args").words(), place)
        for step in document.get("steps").items()
    )
    return Outline(calls, read_tree(document.get("root"), len(calls), "step"), place, document)


def read_tree(node: Node, count: int, leaf: str) -> Block:
    """Blocks over `count` steps or events, as `leaf` says."""
    placed = [False] * count
    root = _read_block(node, placed, leaf, depth=0)
    if not all(placed):
        raise node.damaged(f"leaves out {leaf} {placed.index(False)}")
    return root


def _check_version(document: Node, place: Place) -> None:
    if document.to(dict).get("format") != FORMAT:
        raise InputError(f'not a planflex result: it lacks "format": "{FORMAT}"', place)
    version = document.get("version").to(int)
    if version > VERSION:
        cause = f"this result has version {version}, and this planflex reads up to {VERSION}"
        raise InputError(f"{cause}: upgrade planflex", place)
    if version < 1:
        raise document.get("version").damaged("should be 1 or more")


def _read_block(node: Node, placed: list[bool], leaf: str, depth: int) -> Block:
    if depth > DEEPEST_BLOCK:
        raise node.damaged(f"is nested more than {DEEPEST_BLOCK} deep")
    children: list[int | Block] = []
    for child in node.get("children").items():
        if isinstance(child.value, dict):
            children.append(_read_block(child, placed, leaf, depth + 1))
            continue
        number = child.position(len(placed), f"{leaf}s")
        if placed[number]:
            raise child.damaged(f"holds {leaf} {number} a second time")
        placed[number] = True
        children.append(number)
    if depth and not children:
        raise node.damaged("is a block with no children")
    order = [_read_pair(pair, len(children)) for pair in node.get("order").items()]
    positions = _sorted_positions(len(children), order)
    if len(positions) < len(children):
        raise node.get("order").damaged("has a cycle, so no linearisation exists")
    moved = {old: new for new, old in enumerate(positions)}
    forward = tuple((moved[first], moved[second]) for first, second in order)
    return _reduced(Block(tuple(children[old] for old in positions), forward))


def _read_pair(node: Node, children: int) -> tuple[int, int]:
    if len(node.to(list)) != 2:
        raise node.damaged("should be a pair of positions")
    first, second = (end.position(children, "children") for end in node.items())
    return first, second


def _sorted_positions(count: int, order: list[tuple[int, int]]) -> list[int]:
    """The positions in an order that `order` allows, moved only as needed, less any cycle's."""
    successors = grouped(order)
    waits = Counter(second for _, second in order)
    ready = [position for position in range(count) if not waits[position]]
    positions = []
    while ready:
        positions.append(heapq.heappop(ready))
        for successor in successors[positions[-1]]:
            waits[successor] -= 1
            if not waits[successor]:
                heapq.heappush(ready, successor)
    return positions


def _reduced(block: Block) -> Block:
    """`block` without the pairs that others imply."""
    order = tuple(
        (first, second)
        for first, second in dict.fromkeys(block.order)
        if not block.after[first] & block.before[second]
    )
    return block if order == block.order else Block(block.children, order)
