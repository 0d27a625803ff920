"""The numbers, words and colours that every drawing shares."""

from unicodedata import east_asian_width

from planflex.analysis.record import Record
from planflex.model.block import Block, BlockPlan
from planflex.model.names import counted, printable

PALETTE = (
    *("#4f7cf0", "#e8903a", "#2aa889", "#c65fc0", "#d9b21f", "#3fb0d8", "#e0626b", "#8b72e0"),
    *("#7cb518", "#96603a", "#64748b", "#ff5fa8", "#12d6c4", "#7d7a1e"),
)
MOST_COLUMNS = 60


def columns(text: str) -> int:
    """The width of `text` in a font of fixed pitch."""
    return len(text) + sum(east_asian_width(c) in "WF" for c in text)


def clipped(text: str, most: int = MOST_COLUMNS) -> str:
    """`text`, printable and short enough for a box."""
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def headline(record: Record) -> str:
    blocks = sum(1 for _ in record.plan.root.blocks()) - 1
    figures = f"{counted(len(record.plan.steps), 'step')}, {counted(blocks, 'block')}"
    return f"{printable(record.name) or 'plan'}: {figures}, flex {record.plan.flex:.3f}"


def caveat(record: Record) -> str:
    """For a picture, whose arrows join only whole steps. Empty if they say all."""
    if record.events is None:
        return ""
    from planflex.analysis.time.reasons import EventReasons

    hidden = sum(1 for _ in EventReasons(record).within_steps())
    return f"not drawn: {counted(hidden, 'ordering')} of events" if hidden else ""


def action_colours(record: Record) -> dict[str, str]:
    """A colour for each action, in the order in which they first appear."""
    operators = (*(step.operator for step in record.plan.steps), *record.given)
    actions = dict.fromkeys(operator.action for operator in operators)
    return {action: PALETTE[rank % len(PALETTE)] for rank, action in enumerate(actions)}


class Nodes:
    """Nodes are the steps, then the root, then the other blocks, outer ones first."""

    def __init__(self, plan: BlockPlan) -> None:
        self.root = len(plan.steps)
        self.blocks = dict(enumerate(plan.root.blocks(), self.root))
        nodes = {id(block): node for node, block in self.blocks.items()}
        self.children = {
            node: [nodes[id(c)] if isinstance(c, Block) else c for c in block.children]
            for node, block in self.blocks.items()
        }

    def number(self, node: int) -> int:
        """What the reader calls a node: steps and blocks each count from 1."""
        return node + 1 if node < self.root else node - self.root

    def name(self, node: int) -> str:
        """A step goes by its bare number."""
        return f"block {self.number(node)}" if node in self.blocks else str(self.number(node))

    def label(self, block: int) -> str:
        return f"block {self.number(block)} · {counted(len(self.blocks[block].steps), 'step')}"

    def edges(self, block: int) -> list[tuple[int, int]]:
        """The order among a block's children, as pairs of nodes."""
        children = self.children[block]
        return [(children[first], children[second]) for first, second in self.blocks[block].order]
