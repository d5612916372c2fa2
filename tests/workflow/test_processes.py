import shutil

import pytest
from runs import planned_rules, snakemake

import strebel
from examples import ROOT
from strebel.amplitudes.processes import Process
from strebel.checks.integrals.columns import COLUMNS
from strebel.support.tables import read_table
from strebel.text.yaml_text import parse_yaml
from strebel.workflow.declarations import declarations
from strebel.workflow.settings import load_settings
from strebel.workflow.users_code import files_read

HERE = "--snakefile", ROOT / "Snakefile"


def test_each_process_has_its_rows_and_a_figure(declared):
    for name, count in {"mine": 1, "scan": 3, "ours": 1}.items():
        rows = list(read_table(declared / f"results/tables/processes/{name}.csv"))
        assert (len(rows), tuple(rows[0])) == (count, COLUMNS)
        assert (declared / f"results/figures/processes/{name}.pdf").stat().st_size
        for row in rows:
            assert (row["declaration"], row["trusted"]) == (name, "True")
            assert bool(row["exact"]) == (name != "ours")
            assert abs(float(row["estimate"]) - float(row["exact"] or 8.65e-4)) < 3.5 * float(
                row["error"]
            )


def test_a_copy_of_the_folder_draws_nothing_until_a_users_file_is_edited(declared, tmp_path):
    shutil.copytree(declared, folder := tmp_path / "copy", copy_function=shutil.copy)
    asked = "processes", *HERE, "--configfile", "mine.yaml"
    assert "moduli_chunk" not in planned_rules(folder, *asked)
    (folder / "couplings.py").write_text("GRAVITY = 25.5\nEDITED = True\n")
    assert planned_rules(folder, *asked).count("moduli_chunk") == 1
    found = strebel.load_samples(folder / "results/cache/moduli/processes/mine").integral()
    (row,) = read_table(folder / "results/tables/processes/mine.csv")
    assert (found.value.tolist(), found.samples) == ([float(row["estimate"])], 8192)


MODELS = """
import numpy, pathlib, strebel
import params

class Constant(strebel.Theory):
    c, weights = 26, [1, 1, 1]
    def log_value(self, batch):
        return numpy.log(params.VALUE * float(pathlib.Path("factor.txt").read_text()))
    def unused(self):
        import later

def constant():
    pathlib.Path("factor.txt").read_text()
    return Constant()
"""


def users_folder(folder, value):
    (folder / "lib").mkdir(parents=True)
    (folder / "bg.py").write_text("from lib.models import constant as matter\n")
    (folder / "lib" / "models.py").write_text(MODELS)
    (folder / "params.py").write_text(f"VALUE = {value}\n")
    (folder / "later.py").touch()
    (folder.parent / "factor.txt").write_text("1")


def test_python_says_which_files_a_users_code_reads(tmp_path, monkeypatch):
    users_folder(tmp_path / "a", 2)
    monkeypatch.chdir(tmp_path)
    (process,) = samplers(
        "amplitude: string_amplitude, matter: 'a/bg.py:matter', genus: 0, method: quadrature"
    )
    read = {
        str(file.relative_to(tmp_path)) for file in files_read("a/bg.py:matter", process._asdict())
    }
    assert read == {"a/bg.py", "a/lib/models.py", "a/params.py", "a/later.py", "factor.txt"}


def test_each_folder_of_a_scan_has_its_own_modules_and_an_edit_shows(tmp_path):
    for name, value in ("a", 2), ("b", 3):
        users_folder(tmp_path / name, value)
    (tmp_path / "mine.yaml").write_text(
        "processes:\n  1_1: {amplitude: string_amplitude, genus: 0, method: quadrature,\n"
        "    scan: {matter: ['a/bg.py:matter', 'b/bg.py:matter']}}\n"
    )
    table = "results/tables/processes/1_1.csv"
    for expected in [2, 3], [2, 5]:
        snakemake(tmp_path, table, "-c1", *HERE, "--configfile", "mine.yaml")
        assert [float(row["estimate"]) for row in read_table(tmp_path / table)] == pytest.approx(
            expected
        )
        (tmp_path / "b" / "params.py").write_text("VALUE = 5.0\n")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (
            "p: {amplitude: c1_free_energy, genus: 2}\n  p: {amplitude: c1_free_energy, genus: 3}",
            "twice",
        ),
        (
            "p:\n    amplitude: minimal_string_volume\n    genus: 2\n    scan:\n      c: 25:31",
            "a range",
        ),
        ("2026-01-31: {amplitude: c1_free_energy, genus: 010}", "2026-01-31: genus 10 is past"),
    ],
)
def test_plain_snakemake_reads_a_config_as_it_was_typed(lines, cause, tmp_path):
    (tmp_path / "mine.yaml").write_text(f"processes:\n  {lines}\n")
    output = snakemake(
        tmp_path, "processes", "-n", *HERE, "--configfile", "mine.yaml", succeeds=False
    )
    assert cause in output and "Traceback" not in output


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("amplitudes={samplers: {c1_1to2_g1: {energies: [1.4]}}}", "c1_1to2_g1: the energies"),
        ("processes={p: {amplitude: c1_amplitude, incoming: 1, outgoing: 2, genus: 1}}", "add up"),
    ],
)
def test_a_bad_energy_fails_the_dry_run(setting, cause, tmp_path):
    output = snakemake(tmp_path, "--dry-run", *HERE, "--config", setting, succeeds=False)
    assert cause in output
    assert "Traceback" not in output


def samplers(entries):
    """Take the entries of a process between its braces, or as lines."""
    block = parse_yaml(entries if "\n" in entries else f"{{{entries}}}", "mine.yaml")
    every = declarations(ROOT, load_settings(ROOT, {"processes": {"p": block}}))
    return [Process(**found.arguments) for found in every.values() if found.label == "p"]


def test_a_label_that_is_left_empty_keeps_its_default():
    text = "amplitude: c1_free_energy\ngenus: 2\nfigure:\n  x_label: 0\n  y_label:\n  reference:\n"
    settings = load_settings(ROOT, {"processes": {"p": parse_yaml(text, "mine.yaml")}})
    assert declarations(ROOT, settings)["processes/p"].figure == {"x_label": "0"}


def test_numbers_may_come_as_text_and_scans_go_together():
    scan = "{incoming: [0.5i, 1e-1 I], outgoing: ['0.2i, 0.3i', [0.05j, i/20]]}"
    (process,) = samplers(f"amplitude: c1_amplitude, genus: '1', chunks: '2', scan: {scan}")
    assert process.points == [
        {"genus": 1, "incoming": [0.5j], "outgoing": [0.2j, 0.3j]},
        {"genus": 1, "incoming": [0.1j], "outgoing": [0.05j, 0.05j]},
    ]


@pytest.mark.parametrize(
    ("entries", "point"),
    [
        ("amplitude: minimal_string_volume, c: 030", {"c": 30}),
        ("amplitude: minimal_string_volume\nc: 25,5", {"c": 25.5}),
        ("amplitude: minimal_string_volume\nmomenta: 0,3; 0,4", {"momenta": [0.3, 0.4]}),
        ("amplitude: minimal_string_volume\nmomenta: 0.3,0.4", {"momenta": [0.3, 0.4]}),
        (
            "amplitude: c1_amplitude, incoming: [(0, 0.5)], outgoing: [(0, 0.2), 0.3i]",
            {"incoming": [0.5j], "outgoing": [0.2j, 0.3j]},
        ),
        ("amplitude: graviton_amplitude, s: (0, 0.5), t: -0.1", {"s": 0.5j, "t": -0.1}),
        ("amplitude: string_amplitude, contour: no", {"contour": False}),
    ],
)
def test_a_process_is_read_as_it_was_meant(entries, point):
    assert samplers(entries)[0].points == [point]


def test_each_genus_of_a_scan_has_a_sampler():
    found = samplers("amplitude: c1_free_energy, scan: {genus: [2, 3]}")
    assert [process.backgrounds()[0].genus for process in found] == [2, 3]


FREE, VOLUME = "amplitude: c1_free_energy, ", "amplitude: minimal_string_volume\ngenus: 2\n"


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ("genus: 2", "amplitude is missing"),
        ("amplitude: c1_amplitud", "did you mean 'c1_amplitude'"),
        (FREE + "genus: 2, radios: 1", "'radios'; did you mean 'radius'"),
        (FREE + "Genus: 2", "'Genus'; did you mean 'genus'"),
        (FREE + "genus: two", "genus must be an integer, not 'two'"),
        (FREE + "genus: 2, samples: 4096", "chunk_samples, and not samples"),
        (FREE + "genus: 2, chunk_samples: 4,096", "chunk_samples: 4,096 is cut in two"),
        (FREE + "genus: 2, radius: 1,5", "radius: 1,5 is cut in two"),
        (FREE + "genus: 2, radius: [1, 2]", "radius takes one value; for several, write scan"),
        (FREE + "genus: 2, radius: 1, scan: {radius: [1, 2]}", "both fixed and scanned"),
        (FREE + "genus: 2, scan: [1, 2]", "scan must give a list"),
        (FREE + "genus: 2, scan: {seed: [1, 2]}", "seed cannot be scanned"),
        (FREE + "scan: {genus: [2], radius: [1, 2]}", "one length"),
        (FREE + "genus: 2, chunks: 0", "less than the minimum"),
        (FREE + "genus: 2, target: hodge", "'target'"),
        (FREE + "genus: 2, method: quadrature", "one modulus"),
        (FREE + "genus: 2, figure: {xlabel: R}", "did you mean 'x_label'"),
        (VOLUME + "scan: {c: '25:31'}", "looks like a range"),
        (VOLUME + "momenta: 0,3", "momenta: in '0,3' a comma may be"),
        (VOLUME + "momenta: (0, 0.5)", "one complex number or two real ones"),
        (VOLUME + "c: 1,000", "c: 1,000 is ambiguous"),
        (VOLUME + "chunk_samples: 4,096", "write it with no comma"),
        ("amplitude: string_amplitude, matter: 'nowhere.py:f'", "there is no file"),
        ("amplitude: c1_amplitude, incoming: 1, outgoing: [0.5, 0.5]", "nothing to sample"),
    ],
)
def test_a_bad_process_is_named(entries, cause):
    with pytest.raises(ValueError, match=cause):
        samplers(entries)[0].backgrounds()
