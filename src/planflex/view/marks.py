"""What a drawing says beside its arrows: which nodes take turns, and which steps are new."""

from collections.abc import Iterator
from itertools import islice
from string import ascii_uppercase

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.record import Record
from planflex.model.block import bits
from planflex.model.names import counted
from planflex.view.labels import Nodes

NEW = "new"
TURNS_COLOUR, NEW_COLOUR = "#b4540a", "#14865f"
TURNS_MEANING = "takes turns with one or more of the same letter: either order, never at once"
NEW_MEANING = "not in the input"
_MOST_RIVALS_NAMED = 4


class Marks:
    """`letters` has one for each node that takes turns. Siblings that conflicts join share it."""

    def __init__(self, record: Record, nodes: Nodes, conflicts: Conflicts | None = None) -> None:
        self.new = set(record.added)
        self.letters: dict[int, str] = {}
        self._nodes = nodes
        self._rivals: dict[int, tuple[list[int], int]] = {}
        conflicts, groups = conflicts or Conflicts(record), 0
        for node, block in nodes.blocks.items():
            siblings, masks = nodes.children[node], conflicts.between(block)
            for group in _groups(list(masks)):
                for position in bits(group):
                    self.letters[siblings[position]] = _letter(groups)
                    self._rivals[siblings[position]] = siblings, masks[position]
                groups += 1

    def turns(self, node: int) -> str:
        """With which siblings a node takes turns, in words. Empty if with none."""
        if node not in self._rivals:
            return ""
        siblings, mask = self._rivals[node]
        names = [self._nodes.name(siblings[p]) for p in islice(bits(mask), _MOST_RIVALS_NAMED)]
        unnamed = mask.bit_count() - len(names)
        more = f" and {counted(unnamed, 'other')}" if unnamed else ""
        return f"takes turns with {', '.join(names)}{more}"


def _groups(masks: list[int]) -> Iterator[int]:
    """The sets of positions that conflicts connect, as masks."""
    seen = 0
    for start, mask in enumerate(masks):
        if not mask or seen & mask:
            continue
        group, fresh = 0, 1 << start
        while fresh:
            group |= fresh
            for position in bits(fresh):
                fresh |= masks[position]
            fresh &= ~group
        seen |= group
        yield group


def _letter(index: int) -> str:
    """A to Z, then A2 to Z2, and so on."""
    lap, place = divmod(index, len(ascii_uppercase))
    return ascii_uppercase[place] + (str(lap + 1) if lap else "")
