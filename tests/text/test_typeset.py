import shutil
import subprocess

import jinja2
import pytest
from docutils.core import publish_doctree

from examples import ROOT
from strebel.text.escaping import as_restructured_text
from strebel.text.latex import macros, tabular
from strebel.text.typeset import html_page, rounded
from strebel.text.yaml_text import read_yaml

AWKWARD = r"[a] <b>&% $x_1^2$ #{} ~ \input{missing}"
GREEK = "".join(map(chr, range(0x386, 0x3F7)))


@pytest.mark.parametrize(
    ("column", "cell", "shown"),
    [
        ("max_error", "8.114e-05", "8.11e-5"),
        ("tolerance", "0.001", "1e-3"),
        ("max_error", "2.5234", "2.52"),
        ("numerical", "1e+20", "1e20"),
        ("numerical", "100.0", "100"),
        ("points", "2000", "2000"),
        ("numerical", "1/1152", "1/1152"),
    ],
)
def test_rounding(column, cell, shown):
    assert rounded(column, {column: cell}) == shown


def test_text_stays_text_in_html():
    page = html_page("title", "caption", [{"name": AWKWARD}])
    assert "<b>" not in page
    assert "&lt;b&gt;&amp;" in page


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_tables_and_macros_compile(tmp_path):
    integral = {"genus": "2", "observable": "circle_R1.5", "estimate": "2.69", "error": "0.02"}
    names = [AWKWARD, AWKWARD, GREEK, "Möbius ł ą ð «x» Жук 曲面 τ₂² ½ ∞ → 🙂 “ά”"]
    table = tabular([{"name": name, "log_z": "-1.5e-07"} for name in names], ["name", "log_z"])
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}{macros([], [integral])}"
        rf"\begin{{document}}{table}\GenusTwoCircleROnePointFiveError\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert result.returncode == 0, result.stdout


def test_captions_stay_text_in_the_reports_markup():
    catalogue = read_yaml(ROOT / "workflow" / "report" / "catalogue.yaml")
    captions = [entry["caption"] for entry in catalogue.values()]
    for caption in [*captions, r"|z| of *a* and `b`, for c_ or \d {{e}}"]:
        markup = jinja2.Template(as_restructured_text(caption)).render()
        assert publish_doctree(markup).astext().split() == caption.split()
