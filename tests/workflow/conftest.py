import pytest
from runs import QUICK, snakemake

from examples import ROOT


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A folder with a space in its path, after a small run that has a job of each kind."""
    (checkout := tmp_path_factory.mktemp("small") / "my strings").mkdir()
    (checkout / "my surfaces.csv").write_text(
        "Name;Word;Lengths\n<b>thin</b> torus;a b c a b c;0,1 3 6\nBolza;12341234;1 1 1 1\n",
        encoding="utf-16",
    )
    snakemake(checkout, "--snakefile", ROOT / "Snakefile", *QUICK)
    return checkout


PROCESSES = """
processes:
  mine: {amplitude: c1_amplitude, genus: 1, incoming: [0.5i], outgoing: [0.2i, 0.3i],
         chunks: 2, chunk_samples: 4096, pilot: 6000}
  scan: {amplitude: minimal_string_volume, genus: 2, momenta: [0.3], scan: {c: [25, 28, 31]},
         chunk_samples: 16384, pilot: 20000,
         figure: {y_label: "$V_{2,1}$", reference: "curves.py:volume"}}
  ours: {amplitude: string_amplitude, matter: "backgrounds.py:ising_with_gravity", genus: 2,
         chunk_samples: 8192}
"""
CURVES = """
import strebel

def volume(c):
    return strebel.exact.minimal_string_volume(2, [0.3], c)
"""
BACKGROUNDS = """
import strebel
from couplings import GRAVITY

def ising_with_gravity():
    return strebel.MinimalModel(3, 4) * strebel.Liouville(GRAVITY)
"""


@pytest.fixture(scope="session")
def declared(tmp_path_factory):
    """A user's folder, after a local run of the processes in its config."""
    folder = tmp_path_factory.mktemp("my processes")
    (folder / "mine.yaml").write_text(PROCESSES)
    (folder / "backgrounds.py").write_text(BACKGROUNDS)
    (folder / "curves.py").write_text(CURVES)
    (folder / "couplings.py").write_text("GRAVITY = 25.5\n")
    snakemake(
        folder, "processes", "-c", "all", "-s", ROOT / "Snakefile", "--configfile", "mine.yaml"
    )
    return folder
