"""A plan in Graphviz's language: step 1 is the node `s1`, and block 1 is `cluster_1`."""

from collections.abc import Iterator

from planflex.analysis.record import Record
from planflex.model.names import printable
from planflex.view.labels import Nodes, caveat
from planflex.view.marks import NEW, NEW_COLOUR, TURNS_COLOUR, Marks

_STYLE = """\
  graph [compound=true, fontname="Helvetica", fontsize=10, fontcolor="#5b6577", labeljust=l,
         style="rounded,filled", color="#b4bfd3", fillcolor="#f1f4fa", ranksep=0.45];
  node [shape=box, style="rounded,filled", color="#9aa5b8", fillcolor=white,
        fontname="Helvetica", fontsize=12];
  edge [color="#7c879b", arrowsize=0.7];"""
_PLAIN_CLUSTER = {"color": '"#b4bfd3"', "style": '"rounded,filled"'}

_LONGEST_STRING = 2000  # Graphviz refuses one of 16 KB, but joins several


def to_dot(record: Record, *, marked: bool = True) -> str:
    """If `marked`, labels also say which steps are new and which nodes take turns."""
    nodes = Nodes(record.plan)
    marks = Marks(record, nodes) if marked else None
    lines = ["digraph plan {", _STYLE, *_contents(record, nodes, marks, nodes.root, "  ")]
    if note := caveat(record):
        lines.append(f"  label={_quoted(note)};")
    ends = _Ends(nodes)
    for block in nodes.blocks:
        lines += (line for edge in nodes.edges(block) for line in ends.arrows(*edge))
    return "\n".join([*lines, "}\n"])


def _contents(
    record: Record, nodes: Nodes, marks: Marks | None, block: int, indent: str
) -> Iterator[str]:
    for child in nodes.children[block]:
        number = nodes.number(child)
        if child in nodes.blocks:
            yield f"{indent}subgraph cluster_{number} {{"
            # A cluster hands its own attributes down to inner ones, so each states its outline.
            attributes = _PLAIN_CLUSTER | _attributes(child, nodes.label(child), marks)
            yield from (f"{indent}  {name}={value};" for name, value in attributes.items())
            yield from _contents(record, nodes, marks, child, indent + "  ")
            yield f"{indent}}}"
        else:
            attributes = _attributes(child, f"{number}: {record.plan.steps[child]}", marks)
            listed = ", ".join(f"{name}={value}" for name, value in attributes.items())
            yield f"{indent}s{number} [{listed}];"


def _attributes(node: int, label: str, marks: Marks | None) -> dict[str, str]:
    lines, outline = [label], {}
    if marks and node in marks.new:
        lines.append(NEW)
        outline = {"color": _quoted(NEW_COLOUR)}
    if marks and node in marks.letters:
        lines.append(marks.turns(node))
        outline = {"color": _quoted(TURNS_COLOUR), "style": '"rounded,filled,dashed"'}
    return {"label": r' + "\n" + '.join(map(_quoted, lines)), **outline}


class _Ends:
    """The steps with which each node can begin and end: Graphviz joins no clusters, only nodes."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._first = {step: [step] for step in range(nodes.root)}
        self._last = dict(self._first)
        for block, children in reversed(nodes.children.items()):
            edges = nodes.edges(block)
            early, late = {first for first, _ in edges}, {second for _, second in edges}
            self._first[block] = [s for c in children if c not in late for s in self._first[c]]
            self._last[block] = [s for c in children if c not in early for s in self._last[c]]

    def arrows(self, first: int, second: int) -> Iterator[str]:
        """One arrow cut off at the boxes, and unseen ones that keep one box above the other."""
        *other_tails, tail = self._last[first]
        head, *other_heads = self._first[second]
        cuts = [
            f"{end}=cluster_{self._nodes.number(node)}"
            for end, node in (("ltail", first), ("lhead", second))
            if node in self._nodes.blocks
        ]
        yield _arrow(tail, head, ", ".join([*cuts, "minlen=2"]) if cuts else "")
        yield from (_arrow(other, head, "style=invis") for other in other_tails)
        yield from (_arrow(tail, other, "style=invis") for other in other_heads)


def _arrow(tail: int, head: int, attributes: str) -> str:
    arrow = f"  s{tail + 1} -> s{head + 1}"
    return f"{arrow} [{attributes}];" if attributes else f"{arrow};"


def _quoted(text: str) -> str:
    """In a label, Graphviz gives a meaning to backslashes and also to HTML's entities."""
    text = printable(text)
    parts = (text[at : at + _LONGEST_STRING] for at in range(0, len(text), _LONGEST_STRING))
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return " + ".join(f'"{part.translate(escapes)}"' for part in parts)
