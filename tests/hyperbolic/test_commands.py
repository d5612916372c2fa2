import csv
import io
import json
import shlex

import numpy as np
import pytest
from pytest import approx

from strebel.amplitudes.processes import Process, sampler
from strebel.checks.integrals.process_rows import process
from strebel.cli.main import main
from strebel.montecarlo.chart import sample_chunk
from strebel.montecarlo.samples import Samples
from strebel.workflow.process_arguments import read_arguments


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        return capsys.readouterr()[status]

    return run


def test_lengths_and_twists(run):
    printed = run("surface --channel theta --lengths 1,2,4 --twists 0.3,0.4,0.5")
    assert "systole         1.0\n" in printed and "eigenvalues     1.09150338" in printed


def test_a_torus_has_a_cusp_unless_it_is_told_otherwise(run):
    assert json.loads(run("surface --tau i --hyperbolic --json"))["systole"] == approx(
        2 * np.arcsinh(1)
    )
    found = json.loads(run("surface --tau i --boundaries 2 --json"))
    assert np.sinh(found["systole"] / 2) ** 2 == approx(np.cosh(0.5))


def test_a_table_that_is_printed_can_be_read(run, tmp_path):
    (tmp_path / "graphs.csv").write_text("name;word;lengths\n=one;1 2 3 1 2 3;1 2 3\n")
    first = run("surface --table graphs.csv --boundaries 1.5")
    (tmp_path / "lengths.csv").write_text(first)
    rows = [
        next(csv.DictReader(io.StringIO(text)))
        for text in (first, run("surface --table lengths.csv --hyperbolic"))
    ]
    assert rows[0]["name"] == "'=one" and rows[1]["boundaries"] == "1.5"
    assert float(rows[1]["mapping_radii"]) == approx(float(rows[0]["mapping_radii"]))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--channel theta --lengths 1,2,4", "--twists"),
        ("--channel tetha --lengths 1 --twists 0", "pairs of legs"),
        ("--channel '0 3' --lengths 1 --twists 0 --boundaries 1,2", "4 boundaries"),
        ("--tau i --hyperbolic --theory FreeBoson()", "--theory"),
    ],
)
def test_bad_options_are_named(run, line, message):
    assert message in run(f"surface {line}", 1)


def test_both_integrals_from_the_command(run, tmp_path):
    (tmp_path / "mine.py").write_text("import strebel\nbosons = strebel.FreeBoson() ** 26")
    line = "amplitude --string vertex --matter mine.py:bosons --boundary-length inf --punctures 3"
    assert run(line).startswith("A = 4.80541992")
    found = json.loads(
        run("amplitude --string hyperbolic --genus 1 --boundaries 0 --samples 4096 --json")
    )
    assert abs(found["value"][0] - np.pi**2 / 12) < 4 * found["error"] < 0.02


def rows_of(amplitude, **block):
    declared = read_arguments(amplitude, block)
    if Process(**declared).method == "quadrature":
        return process(label="", declared=declared)
    trained = sampler(**declared)
    chunk = sample_chunk(trained.chart(trained.pilot(2000, [0])), 4096, [1])
    return process(Samples.of(chunk), label="", declared=declared)


def test_both_integrals_as_processes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(
        "import strebel\nbosons = strebel.FreeBoson() ** 26\n"
        "short = lambda h, below: h.lengths[0] < below"
    )
    for row in rows_of("hyperbolic_integral", genus=1, scan={"boundaries": [[0], [4]]}):
        assert abs(row["estimate"] - row["exact"]) < 4 * row["error"] < 0.03
    (row,) = rows_of(
        "hyperbolic_integral", genus=1, boundaries=0, function="own.py:short", below=1.5
    )
    assert abs(row["estimate"] - 1.5**2 / 4) < 4 * row["error"] < 0.03 and row["exact"] is None
    block = {
        "matter": "own.py:bosons",
        "genus": 1,
        "punctures": 1,
        "boundary_length": "1.76274717403",
    }
    assert rows_of("string_vertex", method="quadrature", **block)[0]["estimate"] == approx(
        7.683e7, rel=1e-4
    )
    with pytest.raises(ValueError, match="belwo"):
        rows_of("hyperbolic_integral", genus=1, boundaries=0, function="own.py:short", belwo=1)
