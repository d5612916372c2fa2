import subprocess
import sys

import pytest

KERNEL = """
from strebel.support.compiling import compiled
import formula
inner = compiled(formula.inverse)
@compiled
def outer(x):
    return inner(x)
"""
CALL = "import kernel; print(kernel.outer(0.0), sum(kernel.outer.stats.cache_hits.values()))"


def run(folder, first=""):
    done = subprocess.run(
        [sys.executable, "-B", "-c", first + CALL], cwd=folder, capture_output=True
    )
    return (done.stdout or done.stderr.splitlines()[-1]).decode().strip()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "kernel.py").write_text(KERNEL)
    (tmp_path / "formula.py").write_text("def inverse(x):\n    return 1 / x\n")
    assert run(tmp_path) == "inf 0"
    return tmp_path


@pytest.mark.parametrize(("pattern", "kept"), [("*.nbi", 0), ("*.nbc", 0), ("*.nb?", 40)])
def test_a_damaged_cache_is_compiled_again(folder, pattern, kept):
    for file in folder.rglob(pattern):
        file.write_bytes(file.read_bytes()[:kept])
    assert [run(folder), run(folder)] == ["inf 0", "inf 1"]


def test_the_cache_heeds_formulas_from_other_files(folder):
    (folder / "formula.py").write_text("def inverse(x):\n    return -1 / x\n")
    assert [run(folder), run(folder)] == ["-inf 0", "-inf 1"]


def test_each_processor_has_a_folder_of_its_own(folder):
    before = set((folder / "cache").iterdir())
    assert run(folder, "import os; os.environ['NUMBA_CPU_NAME'] = 'generic';") == "inf 0"
    assert len(set((folder / "cache").iterdir()) - before) == len(before)
    assert run(folder) == "inf 1"


def test_a_folder_that_cannot_be_written_only_costs_time(folder, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder / "kernel.py"))
    assert [run(folder), run(folder)] == ["inf 0", "inf 0"]
