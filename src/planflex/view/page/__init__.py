"""One web page that holds a result and all that it takes to explore it."""

import json
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files
from string import Template

from planflex.analysis.record import Record
from planflex.view.page.data import page_data

_STYLES = ("theme", "frame", "graph", "timeline")
# The scripts share one scope, and each uses only those before it.
_SCRIPTS = (
    "dom",
    "plan",
    "execution",
    "folding",
    "viewport",
    "minimap",
    "graph",
    "timeline",
    "panel",
    "search",
    "keyboard",
    "main",
)


def to_html(record: Record, lanes_by: Sequence[str] = ()) -> str:
    """The user's names stand only in the data, which the scripts put on the page as text."""
    style = "\n".join(_read(f"{name}.css") for name in _STYLES)
    script = "\n".join(['"use strict";', *(_read(f"{name}.js") for name in _SCRIPTS)])
    data = json.dumps(page_data(record, lanes_by), separators=(",", ":")).replace("<", "\\u003c")
    policy = f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}"
    page = Template(_read("page.html"))
    return page.substitute(policy=policy, style=style, data=data, script=script)


def _read(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
