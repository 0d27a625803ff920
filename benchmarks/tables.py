"""Markdown tables."""

import re


def plain(text):
    """`text` on one line, with nothing that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def cell(value):
    if value is None:
        return "-"
    if isinstance(value, float):
        return f"{value:.3f}" if abs(value) < 10 else f"{value:.1f}"
    return re.sub(r"([\\|`*_<\[&])", r"\\\1", plain(str(value)))


def markdown(header, rows):
    lines = (header, ["---"] * len(header), *rows)
    return "".join(f"| {' | '.join(map(cell, line))} |\n" for line in lines)


def print_table(title, header, rows):
    """Prints nothing if there are no rows."""
    if rows := list(rows):
        print(f"## {title}\n\n{markdown(header, rows)}")
