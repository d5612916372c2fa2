import csv
import json
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import ROOT, TORUS
from strebel.cli.launch import snakemake_arguments
from strebel.cli.main import main

WORD = "surface --word '1 2 3 1 2 3'"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(command):
        return main(shlex.split(command)), *capsys.readouterr()

    return call


def test_text_and_picture(run):
    status, out, _ = run(f"{WORD} --lengths 1,3,6 --plot pictures/torus.png")
    assert status == 0
    assert "log Z           -0.703309" in out
    assert "integrand       5.403813" in out
    assert Path("pictures/torus.png").read_bytes().startswith(b"\x89PNG")


def test_json(run):
    record = json.loads(run(f"{WORD} --lengths 1,3,6 --json")[1])
    omega = np.array(record["period_matrix"]) @ [1, 1j]
    assert record["genus"] == 1
    assert omega == approx(strebel.solve(TORUS, [1, 3, 6]).period_matrix)
    assert abs(complex(*record["tau"])) >= 1


def test_notes_say_what_is_missing_or_inaccurate(run):
    contracted = json.loads(run(f"{WORD} --lengths 1,1,0 --json")[1])
    assert contracted["integrand"] is None
    assert "trivalent" in contracted["notes"][0]
    assert "short of the tolerance" in run(f"{WORD} --lengths 1,3,6 --method paper")[1]


def test_names_stay_text_in_tables_and_paths(run):
    names = ["=1+1", "../up", "$x^$", "Twin", "twin"]
    rows = "".join(f"{name},a b a b,1 2\n" for name in names)
    Path("mine.csv").write_text("name,word,lengths\n" + rows)
    status, out, _ = run("surface --table mine.csv --plot out")
    assert status == 0
    assert [row["name"] for row in csv.DictReader(out.splitlines())] == ["'=1+1", *names[1:]]
    assert {file.stem for file in Path("out").iterdir()} == {"1_1", "up", "x", "Twin", "twin_2"}


def test_several_faces_in_text_and_in_a_table(run):
    out = run("surface --word '1 2 | 2 3 | 3 1' --lengths 1,1,1 --plot pants.pdf")[1]
    assert "log measure     2.2628916" in out
    assert "0.261624071882" in out
    Path("mine.csv").write_text('name,word,lengths\npants,"[[1,2],[3,1],[2,3]]",1 1 1\n')
    (row,) = csv.DictReader(run("surface --table mine.csv")[1].splitlines())
    assert (row["genus"], row["faces"], row["perimeters"], row["notes"]) == ("0", "3", "2 2 2", "")
    assert json.loads(row["punctures"]) == [[0, 0], [1, 0], None]


@pytest.mark.parametrize("tau", ["-0.3+1.2i", "'−0.3 + 1.2 I'", "1,2j-0,3", "'-3/10+6*I/5'"])
def test_a_torus_is_found(run, tau):
    record = json.loads(run(f"surface --tau {tau} --json")[1])
    assert record["tau"] == approx([-0.3, 1.2])


@pytest.mark.parametrize(
    "punctures", ["0,1,inf,0.3+0.4i", "'{0, 1, Infinity, 0.3 + 0.4 I}'", "'0; 1; ∞; 0,3+0,4j'"]
)
def test_a_sphere_is_found_and_its_printed_graph_gives_it_again(run, punctures):
    out = run(f"surface --punctures {punctures} --perimeters 1,1,1,2")[1]
    word, lengths = (line[16:] for line in out.splitlines()[:2])
    record = json.loads(run(f"surface --word '{word}' --lengths '{lengths}' --json")[1])
    assert record["punctures"][3] + record["perimeters"] == approx([0.3, 0.4, 1, 1, 1, 2])


def test_the_version_is_the_same_everywhere(run, capsys):
    with pytest.raises(SystemExit):
        run("--version")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert capsys.readouterr().out == f"strebel {project['version']}\n"
    assert f"version: {project['version']}\n" in (ROOT / "CITATION.cff").read_text()


def test_graphs(run):
    rows = list(csv.DictReader(run("graphs --genus 2")[1].splitlines()))
    assert [row["word"] for row in rows] == list(map(str, strebel.enumerate_graphs(2)))


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("surface --word '1 2 3 1 2' --lengths 1,1,1", "label 3 occurs once"),
        (f"{WORD} --lengths 1,3", "3 edges"),
        (f"{WORD} --lengths -1,3,6", "negative"),
        (f"{WORD} --lengths 1,nan,6", "NaN"),
        (f"{WORD} --lengths 1,inf,6", "infinite"),
        (f"{WORD} --lengths 0,0,6", "pinch a cycle"),
        (f"{WORD} --lengths 1,1e-200,6", "edge ratio"),
        (f"{WORD} --lengths 1e9,1e9,1e9 --method paper", "past the limit"),
        (f"{WORD} --lengths 1,3,6 --plot torus.doc", ".png"),
        (WORD, "needs --lengths"),
        ("surface --word '1 1' --lengths 1", "genus 0"),
        ("surface --table missing.csv", "cannot read missing.csv"),
        ("surface --table mine.csv --plot all.png", "needs a folder"),
        ("surface --word '1 1 | 2 2' --lengths 1,1", "connected"),
        ("surface --word '1 | 1' --lengths 1", "not stable"),
        ("surface --punctures 0,1,1", "coincide"),
        ("surface --punctures '0, 1 2, 3'", "'1 2' is not a complex number"),
        ("surface --punctures 0,1,2 --perimeters 1,-1,1", "positive"),
        ("surface --tau 1+2i+3i", "not a complex number"),
        ("surface --tau 0.3,1.2", "not a complex number"),
        ("surface --tau i --lengths 1,2", "take no --lengths"),
        (f"{WORD} --lengths 1,3,6 --perimeters 2", "goes with"),
        ("graphs --genus 5", "past the enumeration limit"),
        ("run --preset quik", "did you mean 'quick'"),
    ],
)
def test_bad_input_gets_one_line(run, command, cause):
    status, out, error = run(command)
    assert (status, out, error.count("\n")) == (1, "", 1)
    assert cause in error


def test_a_preset_joins_the_users_config():
    arguments = snakemake_arguments(Path("out"), "quick", ["-c1", "--config", "checks=schottky"])
    assert arguments[-4:] == ["-c1", "--config", "preset=quick", "checks=schottky"]
    assert "--cores" not in arguments


@pytest.mark.parametrize(
    "target",
    [
        "--branch-points 0,1,-1,i,-i,inf",
        "--branch-points '-1 0 1 i -i'",
        "--period-matrix '-1/2+i/2^(1/2), 1/2; 1/2, -1/2+i/2^(1/2)'",
        "--period-matrix '{{-1/2+I/2^(1/2), 1/2}, {1/2, -1/2+I/2^(1/2)}}'",
        "--period-matrix '[[-0.5+0.7071067811865476j 0.5]\n [0.5 -0.5+0.7071067811865476j]]'",
        "--word 12341234 --lengths 1,1,1,1",
    ],
)
def test_the_bolza_curve_however_it_is_given(run, target):
    record = json.loads(run(f"surface {target} --json")[1])
    assert (record["phi"], record["delta"]) == approx((0.75 * np.log(2), -16.826463265), abs=1e-9)


@pytest.mark.xdist_group("plumbed")
def test_amplitudes(run):
    record = json.loads(
        run("amplitude --incoming 0.6i --outgoing 0.2i,0.2i,0.2i --samples 4096 --json")[1]
    )
    assert abs(complex(*record["value"]) - 1j * 0.6 * 0.2**3 * 0.4) < 3 * record["error"] < 1e-4
    assert record["trusted"]
    status, out, _ = run("amplitude --radius 1,2 --samples 2^13")
    assert (status, out.count("mu^2 log Z(R = ")) == (0, 2)
    assert "cannot be trusted" in run("amplitude --samples 50")[2]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("amplitude --incoming 1", "both"),
        ("amplitude --incoming 1 --outgoing 0.5,0.4", "do not add up"),
        ("amplitude --genus 5", "limit"),
        ("amplitude --radius -1,2", "radius"),
        ("surface --period-matrix i,0,2i", "square matrix"),
        ("surface --period-matrix 'i,0;0,2i'", "product of lower genera"),
    ],
)
def test_bad_targets_and_energies(run, command, cause):
    status, out, error = run(command)
    assert (status, out) == (1, "")
    assert cause in error


def test_branch_points_as_numpy_prints_them(run):
    pasted = "[ 0.5 +1.j  1.25+0.j  2.25+1.j -1.25+2.j  3.25+0.j]"
    record = json.loads(run(f"surface --json --branch-points '{pasted}'")[1])
    assert record["phi"] == pytest.approx(0.558671, abs=1e-6)


def test_an_amplitude_carries_its_seed_and_stops_at_its_target(run):
    record = json.loads(run("amplitude --seed 5 --target-error 0.02 --json")[1])
    assert (record["seed"], record["version"]) == (5, strebel.__version__)
    assert record["samples"] < 2**14


@pytest.mark.parametrize(
    ("flags", "value"),
    [
        ("--string minimal --genus 1 --momenta 0.3 --c 30", 0.033263888889),
        ("--string complex --genus 1 --momenta '0.25*sqrt(i)' --b '1.1 e^(i pi/4)'", 4.0817744e-4),
        ("--incoming 0.5i --outgoing 0.25i,0.25i --radius 4", 0.03125),
        ("--string own --matter mine.py:tachyons", 1),
    ],
)
def test_every_string_is_reached(run, flags, value):
    Path("mine.py").write_text(
        "from strebel import FreeBoson\n"
        "tachyons = FreeBoson([[2, 0], [-1, 3**0.5], [-1, -3**0.5]]) * FreeBoson()**24\n"
    )
    assert json.loads(run(f"amplitude --json {flags}")[1])["value"][0] == approx(value, rel=1e-7)


def test_gravity_is_reached(run):
    torus, three, four = (
        complex(*json.loads(run(f"amplitude --json --string gravity {flags}")[1])["value"])
        for flags in (
            "--genus 1 --operators 1,1",
            "--operators '1,1;1,1;1,1'",
            "--operators '(1,1),(1,1),(1,1),(1,1)'",
        )
    )
    assert torus * three / four == approx(1 / 24)
    assert "does not go with" in run("amplitude --string gravity --c 3")[2]


def test_a_theory_on_one_surface_and_on_a_table(run):
    flag = "--theory 'MinimalModel(3, 4, [(1, 3)])'"
    known = strebel.correlator(
        strebel.MinimalModel(3, 4, [(1, 3)]), strebel.solve(TORUS, [1, 3, 6])
    )
    record = json.loads(run(f"{WORD} --lengths 1,3,6 {flag} --json")[1])
    assert record["correlator"] == approx([known.value, 0])
    assert f"correlator      {known.value:.6f}"[:-1] in run(f"{WORD} --lengths 1,3,6 {flag}")[1]
    Path("t.csv").write_text("name,word,lengths\na,1 2 3 1 2 3,1 3 6\nb,1 2 | 2 3 | 3 1,1 1 1\n")
    first, second = csv.DictReader(run(f"surface --table t.csv {flag}")[1].splitlines())
    assert float(first["correlator"]) == approx(known.value)
    assert not second["correlator"] and "3 punctures need as many operators" in second["notes"]


def test_a_theory_from_a_file_or_as_a_product(run):
    Path("mine.py").write_text("import strebel\ntwo = strebel.Circle(1.5) ** 2\n")
    known = strebel.compact_partition_function(strebel.solve(TORUS, [1, 3, 6]), 1.5) / (2 * np.pi)
    for text in "mine.py:two", "Circle(3/2)^2", "strebel.Circle(radius=1.5) * Circle(1.5)":
        record = json.loads(run(f"{WORD} --lengths 1,3,6 --json --theory '{text}'")[1])
        assert record["correlator"] == approx([known**2, 0])


@pytest.mark.parametrize(
    "text", ['open("made", "w")', "Circle(", "Circle(1).radius", "3", "Circle(1, 2, 3)", "9**9**9"]
)
def test_the_text_of_a_theory_is_not_run(run, text):
    status, _, errors = run(f"{WORD} --lengths 1,3,6 --theory '{text}'")
    assert status == 1 and "theory" in errors and not Path("made").exists()


def test_gravitons(run):
    out = run("amplitude --string gravitons --mandelstam '0.3,-0.1; -0.1,0.3'")[1]
    assert out.count("169.246361") == 2 and "A_0(s = -0.1, t = 0.3)" in out
    assert "pairs s,t" in run("amplitude --string gravitons --mandelstam 0.3")[2]
