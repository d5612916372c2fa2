"""Mathematics that a browser sets by itself, with no script and no network."""

from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx

_DISPLAY = "margin: 0.8em 0; padding: 0.3em 0; overflow-x: auto"


def write_mathml(writer: Any, node: nodes.Element) -> None:
    display = isinstance(node, nodes.math_block)
    formula = tex2mathml(node.astext().strip(), as_block=display)
    writer.body.append(f'<div style="{_DISPLAY}">{formula}</div>' if display else formula)
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
