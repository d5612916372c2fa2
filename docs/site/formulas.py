"""Mathematics that a browser sets by itself, with no script and no network."""

from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx

_DISPLAY = "margin: 0.8em 0; padding: 0.3em 0; overflow-x: auto"
# A browser spaces a bar as a relation, and leaves no room after the name of a function.
_SPACING = {
    '<mo stretchy="false">|</mo>': "<mi>|</mi>",
    "<mo>‖</mo>": "<mi>‖</mi>",
    "<mo>&ApplyFunction;</mo>": '<mo rspace="0.17em">&ApplyFunction;</mo>',
}


def write_mathml(writer: Any, node: nodes.Element) -> None:
    display = isinstance(node, nodes.math_block)
    formula = tex2mathml(node.astext().strip(), as_block=display)
    for written, spaced in _SPACING.items():
        formula = formula.replace(written, spaced)
    writer.body.append(f'<div style="{_DISPLAY}">{formula}</div>' if display else formula)
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
