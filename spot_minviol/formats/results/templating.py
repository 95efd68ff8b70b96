"""The Jinja environment, and SVG from Dot."""

import os
import re
from functools import cache
from typing import TYPE_CHECKING, Any

from ... import _core
from ..controls import CONTROL

if TYPE_CHECKING:
    from jinja2 import Environment

_LONGEST_STRING = 2_000  # characters; Graphviz reads at most 16 kB between two quotes


def dot_string(value: object) -> str:
    """Graphviz reads backslash escapes and character entities in labels, so both are disarmed."""
    text = re.sub(rf"(?!\n){CONTROL}|[\ufffe\uffff\ud800-\udfff]", "\ufffd", str(value))
    pieces = (text[at : at + _LONGEST_STRING] for at in range(0, len(text) or 1, _LONGEST_STRING))
    escaped = (
        p.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n") for p in pieces
    )
    # pygraphviz takes the word charset, wherever it stands, for the name of an encoding.
    return " + ".join(f'"{piece}"' for piece in escaped).replace("charset", 'char" + "set')


@cache
def _environment() -> "Environment":
    from pathlib import Path

    import jinja2

    # In a checkout the templates are beside the package; a wheel puts them inside it.
    checkout = Path(__file__).parents[3]
    folder = checkout if (checkout / "CMakeLists.txt").exists() else Path(_core.__file__).parent
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder / "templates"),
        autoescape=jinja2.select_autoescape(disabled_extensions=("dot",), default=True),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["dot"] = dot_string
    return environment


def render(template: str, **data: Any) -> str:
    return _environment().get_template(template).render(data)


@cache
def _graphviz() -> Any:
    """The wheel's Fontconfig grumbles about newer system settings when it first loads them."""
    import pygraphviz

    with open(os.devnull, "wb") as nowhere, os.fdopen(os.dup(2), "wb") as stderr:
        os.dup2(nowhere.fileno(), 2)
        try:
            pygraphviz.AGraph(string="digraph { a }").draw(format="svg", prog="dot")
        finally:
            os.dup2(stderr.fileno(), 2)
    return pygraphviz


def to_svg(dot: str) -> str:
    svg: str = _graphviz().AGraph(string=dot).draw(format="svg", prog="dot").decode()
    # Ids would repeat between the pictures of one page.
    return re.sub(r'(?s)<!--.*?-->\n?|<title>.*?</title>\n?|(?<=<g) id="[^"]*"', "", svg[svg.index("<svg") :])
