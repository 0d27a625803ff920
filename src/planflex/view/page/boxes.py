"""What the page's graph is told about where a block's boxes go."""

from collections import Counter
from collections.abc import Iterable

from planflex.model.block import BlockPlan
from planflex.view.labels import Nodes, clipped
from planflex.view.layout import GAP, HEADER, LANE, PADDING, Interior, Layout, leaving
from planflex.view.marks import NEW, NEW_MEANING, TURNS_MEANING
from planflex.view.strips import PART_GAP, SCREEN, WRAP_CLEARANCE, WRAP_LANE, Strip

SPACING = {
    "gap": GAP,
    "lane": LANE,
    "padding": PADDING,
    "header": HEADER,
    "partGap": PART_GAP,
    "wrapLane": WRAP_LANE,
    "wrapClearance": WRAP_CLEARANCE,
    "screen": SCREEN,
}
MARK_WORDS = {"turns": TURNS_MEANING, "new": NEW_MEANING, "newBadge": NEW}


def block_boxes(node: int, layout: Layout) -> dict[str, object]:
    """Its layout with all inside it open, and another for when its inner blocks are folded."""
    nodes = layout.nodes
    has_blocks = any(child in nodes.blocks for child in nodes.children[node])
    return {
        "foldedSize": layout.folded_size(node),
        "fullLayout": _layout(layout.interiors[node]),
        "foldedLayout": _layout(layout.with_children_folded(node)) if has_blocks else None,
    }


def summaries(plan: BlockPlan, nodes: Nodes) -> dict[int, str]:
    """For a folded block to show: the objects that it uses much and the rest of the plan little."""

    def mentions(steps: Iterable[int]) -> Counter[str]:
        operators = (plan.steps[step].operator for step in steps)
        return Counter(name for one in operators for name in one.args or [one.action])

    everywhere, lines = mentions(plan.root.steps), {}
    for node, block in nodes.blocks.items():
        own = mentions(block.steps).items()
        weights = {name: count * count / everywhere[name] for name, count in own}
        names = sorted(weights, key=weights.__getitem__, reverse=True)
        lines[node] = clipped(" ".join(names), len(nodes.label(node)))
    return lines


def _layout(interior: Interior) -> dict[str, object]:
    rows = interior.rows

    def told(strip: Strip) -> dict[str, object]:
        return {
            "rows": list(strip.rows),
            "arriving": strip.arriving,
            "leaving": leaving(rows, strip.rows[-1]),
        }

    return {
        "size": interior.size,
        "routes": rows.routes,
        "rowOf": rows.row_of,
        "cells": rows.cells,
        "columns": [
            [list(map(told, shelf)) for shelf in column] for column in interior.packing.columns
        ],
        "xs": interior.xs,
        "tops": interior.tops,
        "bottoms": interior.bottoms,
        "detours": interior.detours,
    }
