"""Write the manual's tables of choices from those in the source: `python docs/tables.py`.

A table stands between the lines `<!-- table: NAME -->` and `<!-- end of table -->`.
"""

import re
from pathlib import Path

from planflex.api.export import EXPORTS
from planflex.methods.table import METHODS
from planflex.support.spelling import flag_of

MARKED = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end of table -->)", re.DOTALL)


def code(words):
    return ", ".join(f"`{word}`" for word in words)


def markdown(rows, first, second, **columns):
    """Each row's name and help, and then a cell from each function in `columns`."""
    headings = [first, second, *columns]
    lines = [headings, ["---"] * len(headings)]
    for row in rows.values():
        lines.append([f"`{row.name}`", row.help, *(cell(row) for cell in columns.values())])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


TABLES = {
    "methods": markdown(
        METHODS, "`--method`", "what it does", objectives=lambda row: code(row.objectives)
    ),
    "exports": markdown(
        EXPORTS, "format", "what it is", takes=lambda row: code(map(flag_of, row.takes))
    ),
}


def refreshed(text):
    def fill(found):
        opening, name, closing = found.groups()
        return f"{opening}\n{TABLES[name]}\n{closing}"

    return MARKED.sub(fill, text)


if __name__ == "__main__":
    for page in Path(__file__).parent.rglob("*.md"):
        text = page.read_text(encoding="utf-8")
        if refreshed(text) != text:
            page.write_text(refreshed(text), encoding="utf-8")
