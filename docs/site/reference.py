"""The page of all public names, from their docstrings, and links to it from the other pages."""

import inspect
import re
from operator import attrgetter
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import strebel

NAMES = sorted(set(strebel.__all__) - {"exact"}, key=str.lower)
NAMES += [f"exact.{name}" for name in strebel.exact.__all__]
_RETURNED = {"Batch", "Correlator", "Estimate", "LatticeBoson", "OnePoint", "PlumbedSurface"}
_RETURNED |= {"RibbonGraph", "Samples", "Series", "Surface"}


def list_names(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "docs/site/reference":
        lines = [".. currentmodule:: strebel"]
        for name in NAMES:
            kind = "class" if inspect.isclass(attrgetter(name)(strebel)) else "function"
            lines.append(f".. auto{kind}:: {name.replace('exact.', 'strebel.exact.')}")
        source[0] += "\n```{eval-rst}\n" + "\n\n".join(lines) + "\n```\n"


def as_users_call_it(app: Sphinx, kind: str, name: str, *_: Any) -> tuple[str, None] | None:
    """The constructor of a result is no part of the interface."""
    return ("", None) if name.removeprefix("strebel.") in _RETURNED else None


def as_markup(app: Sphinx, kind: str, name: str, _: Any, options: Any, lines: list[str]) -> None:
    """Bars are moduli and a star is a conjugate, outside formulas and examples."""
    verbatim = False
    for k, line in enumerate(lines):
        verbatim = bool(line) and (verbatim or line.startswith((">>>", ".. math::")))
        if not verbatim:
            line = re.sub(r"\||(?<![`*])\*(?![`*])", r"\\\g<0>", line)
            lines[k] = re.sub(r"(docs/[\w/]+)\.md", r":doc:`/\1`", line)


def link_names(app: Sphinx, page: nodes.document) -> None:
    for code in list(page.findall(nodes.literal)):
        name = re.sub(r"^strebel\.|\(.*", "", code.astext())
        if name in NAMES and not isinstance(code.parent, addnodes.pending_xref | nodes.reference):
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=f"strebel.{name}")
            link += code.deepcopy()
            code.replace_self(link)


def setup(app: Sphinx) -> None:
    app.connect("source-read", list_names)
    app.connect("autodoc-process-signature", as_users_call_it)
    app.connect("autodoc-process-docstring", as_markup, priority=400)  # before Napoleon
    app.connect("doctree-read", link_names)
