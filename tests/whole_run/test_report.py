"""The results of the default workflow, in the checkout. .ci/run asks for these tests after it."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

from examples import ROOT
from strebel.support.tables import read_table
from strebel.text.yaml_text import read_yaml
from strebel.workflow.settings import load_settings

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
OFFLINE = [
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_the_report_shows_every_figure_and_table_offline(tmp_path):
    page = tmp_path / "report.html"
    subprocess.run([sys.executable, "-m", "snakemake", "--report", page], cwd=ROOT, check=True)
    assert (ROOT / "workflow" / "report" / "style.css").read_text() in page.read_text()
    probe = (Path(__file__).parent / "report_probe.js").read_text()
    page.write_text(f"{page.read_text()}<script>{probe}</script>")
    options = ["--headless", "--disable-gpu", "--no-first-run", f"--user-data-dir={tmp_path}/user"]
    options += ["--no-sandbox"] if os.geteuid() == 0 else []
    command = [
        BROWSER,
        *options,
        *OFFLINE,
        "--virtual-time-budget=60000",
        "--dump-dom",
        page.as_uri(),
    ]
    document = subprocess.run(
        command, capture_output=True, text=True, timeout=300, check=True
    ).stdout
    shown = json.loads(unquote(re.findall(r"<output>(%7B.*?)</output>", document)[-1]))

    figures = {str(file.relative_to(ROOT)) for file in ROOT.glob("results/figures/**/*.png")}
    tables = [file.stem for file in ROOT.glob("results/tables/*.csv")] + ["summary"]
    assert set(shown) == figures | {f"results/html/{name}.html" for name in tables}
    assert len({result["group"] for result in shown.values()}) == 5
    page = (ROOT / "results" / "README.md").read_text()
    in_paper = re.findall(r"^\| (?:Figure|Table) \d+ .*`\w+/(\w+)\.\w+` \| `\w+` \|$", page, re.M)
    assert [Path(path).stem for path in shown][:16] == in_paper
    for path, result in shown.items():
        assert result["size"] > (500 if path in figures else 1), path
        assert len(re.sub("<.*?>", "", result["caption"]).split()) > 5, path


def test_each_check_passes_and_has_a_table_and_a_figure():
    summary = list(read_table(ROOT / "results/summary.csv"))
    assert {row["check"] for row in summary} == set(load_settings(ROOT, {})["checks"])
    for row in summary:
        assert row["passed"] == "True"
        for pattern in "tables/{}.csv", "figures/{}.pdf", "figures/{}.png":
            assert (ROOT / "results" / pattern.format(row["check"])).stat().st_size
    assert r"\WeylAnomalyPaperError" in (ROOT / "results/latex/macros.tex").read_text()
    for name, start in (
        ("moduli_integrals", "genus,observable"),
        ("amplitudes", "amplitude,genus,punctures"),
    ):
        header = (ROOT / f"results/tables/{name}.csv").read_text().partition("\n")[0]
        assert header.startswith(f"{start},estimate,error,exact,samples")


def test_each_row_says_where_it_comes_from():
    rows = read_table(ROOT / "results/tables/amplitudes.csv")
    named = {(row["declaration"], row["ceiling"], row["route"]) for row in rows}
    assert {("c1_g3", "c1_g3", "plumbing"), ("c1_domain", "c1", "Siegel's domain")} <= named
    assert ("tachyons_n4", "virasoro_shapiro_line", "ribbon graphs") in named
    routes = {row["check"]: row["route"] for row in read_table(ROOT / "results/summary.csv")}
    assert (routes["block_identities"], routes["schottky"]) == ("plumbing", "ribbon graphs")


def test_the_papers_items_are_listed_in_its_order():
    page = (ROOT / "results" / "README.md").read_text()
    rows = re.findall(r"^\| ((?:Figure|Table) \d+) \| (.*?) \|.*\| `(.*)` \| `.*` \|$", page, re.M)
    catalogue = read_yaml(ROOT / "workflow" / "report" / "catalogue.yaml").values()
    places = [entry["paper"] for entry in catalogue if "paper" in entry]
    assert [f"{item}, {section}" for item, section, _ in rows] == places
    assert all((ROOT / "results" / file).stat().st_size for _, _, file in rows)
