import shutil

import pytest
from runs import planned_rules, snakemake

from examples import ROOT
from strebel.amplitudes.processes import arguments, backgrounds
from strebel.checks.integrals.columns import COLUMNS
from strebel.support.tables import read_table
from strebel.workflow.declarations import declarations
from strebel.workflow.settings import load_settings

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


@pytest.mark.parametrize("file", ["backgrounds.py", "couplings.py"])
def test_a_users_file_is_in_the_fingerprint(declared, file):
    text, asked = (declared / file).read_text(), ("processes", *HERE, "--configfile", "mine.yaml")
    assert not planned_rules(declared, *asked)
    try:
        (declared / file).write_text(f"{text}\nEDITED = True\n")
        assert planned_rules(declared, *asked).count("moduli_chunk") == 1
    finally:
        (declared / file).write_text(text)
        shutil.rmtree(declared / "__pycache__", ignore_errors=True)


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


def samplers(**block):
    every = declarations(ROOT, load_settings(ROOT, {"processes": {"p": block}}))
    return [own["arguments"] for own in every.values() if own.get("process") == "p"]


def test_numbers_may_come_as_text_and_scans_go_together():
    scan = {"incoming": ["0.5i", "1e-1 I"], "outgoing": ["0.2i, 0.3i", ["0.05j", "i/20"]]}
    ((own,),) = [samplers(amplitude="c1_amplitude", genus="1", chunks="2", scan=scan)]
    assert list(map(arguments, own["points"])) == [
        {"genus": 1, "incoming": [0.5j], "outgoing": [0.2j, 0.3j]},
        {"genus": 1, "incoming": [0.1j], "outgoing": [0.05j, 0.05j]},
    ]


def test_each_genus_of_a_scan_has_a_sampler():
    found = samplers(amplitude="c1_free_energy", scan={"genus": [2, 3]})
    assert [backgrounds(**own)[0].genus for own in found] == [2, 3]


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ({"genus": 2}, "amplitude is missing"),
        ({"amplitude": "c1_amplitud"}, "did you mean 'c1_amplitude'"),
        ({"amplitude": "c1_free_energy", "genus": 2, "radios": 1}, "'radios'; the arguments are"),
        ({"amplitude": "c1_free_energy", "genus": 2, "scan": [1, 2]}, "scan must give a list"),
        ({"amplitude": "c1_free_energy", "scan": {"genus": [2], "radius": [1, 2]}}, "one length"),
        ({"amplitude": "c1_free_energy", "genus": 2, "chunks": 0}, "less than the minimum"),
        ({"amplitude": "c1_free_energy", "genus": 2, "target": "hodge"}, "'target'"),
        ({"amplitude": "string_amplitude", "matter": "nowhere.py:f"}, "there is no file"),
        ({"amplitude": "c1_amplitude", "incoming": 1, "outgoing": [0.5, 0.5]}, "nothing to sample"),
        ({"amplitude": "c1_free_energy", "genus": 2, "method": "quadrature"}, "one modulus"),
    ],
)
def test_a_bad_process_is_named(block, cause):
    with pytest.raises(ValueError, match=cause):
        backgrounds(**samplers(**block)[0])
