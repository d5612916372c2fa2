import csv
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import TORUS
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
