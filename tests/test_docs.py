import doctest
import inspect
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from decimal import Decimal
from operator import attrgetter

import numpy as np
import pandas as pd
import pytest

import strebel
from examples import ROOT
from strebel.text.yaml_text import read_yaml

PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "results" / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("docs/methods/*.md")),
    *(GALLERY := sorted(ROOT.glob("docs/gallery/*.md"))),
]
GLOSSARY, TUTORIAL = ROOT / "docs" / "glossary.md", ROOT / "docs" / "tutorial.md"
NAMES = [name for name in strebel.__all__ if name != "exact"]
NAMES += [f"exact.{name}" for name in strebel.exact.__all__]
NUMBER = r"-?\d+\.?\d*(?:e-?\d+)?"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def values_and_errors(printed):
    for item in printed:
        values = np.ravel(getattr(item, "value", item)).astype(complex)
        errors = np.ravel(item.error) if isinstance(item, strebel.Estimate) else 0 * values.real
        yield from zip(values, errors, strict=True)


def compare(printed, stated):
    """A number holds to its last digit, and an estimate to four errors more."""
    if not re.match(NUMBER, stated):
        assert stated
        assert stated in " ".join(map(str, printed))
        return
    for (value, error), text in zip(values_and_errors(printed), stated.split(", "), strict=True):
        last = Decimal(re.findall(NUMBER, text)[-1]).as_tuple().exponent
        assert abs(value - complex(text)) <= 10.0**last * ("." in text) + 4 * error, (value, text)
        assert error <= 0.05 * abs(value)  # or else the comparison would say little


def run_example(code):
    lines, seen = code.splitlines(), []

    def checking(*printed):
        seen.append(line := inspect.currentframe().f_back.f_lineno)
        compare(printed, lines[line - 1].partition("# →")[2].strip())

    exec(code, {"print": checking})
    assert seen == [k for k, line in enumerate(lines, 1) if "print(" in line]


@pytest.mark.parametrize(
    "code",
    [
        pytest.param(code, id=page.stem)
        for page in PAGES
        if page not in GALLERY
        for code in blocks(page, "python")
    ],
)
def test_examples_give_the_values_that_they_state(code, request, tmp_path, monkeypatch):
    monkeypatch.chdir(
        request.getfixturevalue("after_a_run") if "load_samples" in code else tmp_path
    )
    run_example(code)


@pytest.mark.parametrize("page", GALLERY, ids=lambda page: page.stem)
def test_a_worked_problem_is_short_and_gives_its_answer_and_its_figure(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(page.with_name("draw.py")))["run_locally"](page)
    (code,) = blocks(page, "python")
    run_example(code)
    assert len(code.splitlines()) <= 30
    assert "# →" in code
    assert (tmp_path / f"{page.stem}.png").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_subscripts_and_powers_are_written_as_mathematics(page):
    unseen = r"```.*?```|\$\$.*?\$\$|`[^`]*`|\]\([^)]*\)|\$[^$\n]*\$"
    assert re.findall(r"\S*[_^]\S*", re.sub(unseen, "", page.read_text(), flags=re.DOTALL)) == []


@pytest.mark.parametrize(
    "misread",
    [
        r"frac ?\d\d",  # as one number
        r"\\(bar|tilde|hat|overline) ?(\\?\w+?|\{[^}]*\})\}?_",  # as a limit below the letter
    ],
    ids=["fraction", "subscript"],
)
def test_no_formula_is_written_in_a_way_that_the_site_misreads(misread):
    files = [*PAGES, *ROOT.glob("src/**/*.py")]
    assert [file.name for file in files if re.search(misread, file.read_text())] == []


@pytest.mark.parametrize(
    "line",
    [
        "print(0.12348)  # → 0.12346",
        "print(1 + 2e-3j)  # → 1.000+0.000j",
        "print(1.5e-9)  # → 1.3e-9",
        "print(3)  # → 2",
        "print(1.0, 2.0)  # → 1.0",
        "print(float('nan'))  # → 1.0",
        "print('theta')  # → dumbbell",
        "print(1.0)",
    ],
)
def test_an_example_with_another_value_fails(line):
    with pytest.raises((AssertionError, ValueError)):
        run_example(line)


def test_the_tutorials_commands_work(tmp_path):
    (tmp_path / "backgrounds.py").write_text(blocks(TUTORIAL, "python")[-1])
    (tmp_path / "mine.yaml").write_text(blocks(TUTORIAL, "yaml")[0])
    command = shutil.which("strebel", path=f"{sys.prefix}/bin")
    for line in blocks(TUTORIAL, "sh"):
        if "--profile" not in line:  # tests/workflow/test_cluster.py has a cluster
            subprocess.run([command, *shlex.split(line)[1:]], cwd=tmp_path, check=True)
    ising = pd.read_csv(tmp_path / "results/tables/processes/two_loops.csv").iloc[1]
    stated = float(blocks(TUTORIAL, "python")[-2].rpartition("→")[2])
    assert abs(ising.estimate - stated) < 4 * ising.error < 0.1 * abs(stated)


@pytest.mark.parametrize("name", NAMES)
def test_every_public_name_is_listed_and_has_an_example(name):
    assert re.search(rf"`{name}\b", (ROOT / "docs" / "library.md").read_text())
    text = inspect.cleandoc((public := attrgetter(name)(strebel)).__doc__)
    examples = doctest.DocTestParser().get_examples(text.partition("Examples\n--------\n")[2])
    assert any(example.want for example in examples)
    if inspect.isfunction(inspect.unwrap(public)):
        listed = text.partition("Parameters\n----------\n")[2].partition("\n\nReturns\n")[0]
        heads = re.findall(r"^\w[\w, ]*?(?= :|$)", listed, re.MULTILINE)
        assert set(", ".join(heads).split(", ")) == set(inspect.signature(public).parameters)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"`.*?`", "", page.read_text())
    targets = re.findall(r"\]\(([\w./-]+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_code_cites_pages_that_exist():
    sources = (file.read_text() for file in ROOT.glob("src/**/*.py"))
    cited = {page for text in sources for page in re.findall(r"docs/[\w/]+\.md", text)}
    assert cited
    assert [page for page in cited if not (ROOT / page).exists()] == []


@pytest.mark.parametrize("page", sorted(set(PAGES) - {GLOSSARY}), ids=lambda page: page.stem)
def test_our_words_are_linked_at_their_first_use(page):
    unseen = r"```.*?```|\$\$.*?\$\$|`[^`]*`|^#[^\n]*|\[[^\]]*\]\((?![^)]*glossary)[^)]*\)"
    prose = re.sub(unseen, "", page.read_text(), flags=re.DOTALL | re.MULTILINE)
    for word in re.findall(r"^## (\w+)", GLOSSARY.read_text(), re.MULTILINE):
        if first := re.search(rf"\b{word}s?\b", prose, re.IGNORECASE):
            assert re.match(rf"\]\([\w./]*glossary.md#{word.lower()}\)", prose[first.end() :]), word


def test_the_citation_credits_the_paper():
    paper = read_yaml(ROOT / "CITATION.cff")["preferred-citation"]
    names = [author["family-names"] for author in paper["authors"]]
    assert names == ["Christian", "Mazel", "Wang", "Yin", "Zhang"]
