import re
import shutil

import pytest

import strebel
from examples import DATA, ROOT
from strebel.text.yaml_text import read_yaml

PAGES = [ROOT / "README.md", ROOT / "results" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = [
    pytest.param(code, id=page.stem)
    for page in PAGES
    for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
]


@pytest.mark.filterwarnings("ignore:the error bar")  # the stored samples are few
@pytest.mark.parametrize("code", EXAMPLES)
def test_examples_run(code, tmp_path, monkeypatch, capsys):
    chunks = tmp_path / "results" / "cache" / "moduli" / "siegel_g2"
    chunks.mkdir(parents=True)
    shutil.copy(DATA / "v1" / "samples.npz", chunks / "0.npz")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert re.search(r"\d\.\d", capsys.readouterr().out)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"`.*?`", "", page.read_text())
    targets = re.findall(r"\]\(([\w./-]+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_exported_name_is_documented():
    text = (ROOT / "docs" / "library.md").read_text()
    assert [name for name in strebel.__all__ if name not in text] == []


def test_the_citation_credits_the_paper():
    paper = read_yaml(ROOT / "CITATION.cff")["preferred-citation"]
    names = [author["family-names"] for author in paper["authors"]]
    assert names == ["Christian", "Mazel", "Wang", "Yin", "Zhang"]
