"""Sphinx's settings for the manual. `make docs` builds it, and fails on any warning."""

import sys
from pathlib import Path

from sphinx.ext.napoleon import GoogleDocstring

import planflex

sys.path.insert(0, str(Path(__file__).parent))  # for commands.py

project = "planflex"
release = planflex.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinxarg.ext"]

html_theme = "furo"
html_show_copyright = False
html_copy_source = False
smartquotes = False  # which would make a dash of a flag's two hyphens
highlight_language = "text"

myst_heading_anchors = 4  # so that links to headings work here as they do in the repository

default_role = "literal"  # docstrings mark code as Markdown does
autodoc_member_order = "bysource"
python_maximum_signature_line_length = 88
toc_object_entries_show_parents = "hide"


def read_sections(app, what, name, obj, options, lines):
    """`Args:` and the like. The napoleon extension would take a property's colon for a type's."""
    lines[:] = GoogleDocstring(lines, what="function").lines()


def setup(app):
    app.connect("autodoc-process-docstring", read_sections)
