"""envs/run, with a stand-in for pip that needs no network."""

import os
import subprocess
import sys

from runs import copy_checkout

# The build runs this in place of pip. It notes its calls, and is slow enough for two to overlap.
FAKE_BUILD = """
import os, subprocess, time, venv
create, run = venv.create, subprocess.run
venv.create = lambda folder, **options: create(folder, **options | {"with_pip": False})
def pip(command, cwd):
    if "pip" not in command:
        return None
    with open(cwd / "calls", "a") as calls:
        print(os.environ["PIP_USER"], file=calls)
    time.sleep(0.5)
    return run(["true"])
subprocess.run = pip
"""


def test_two_first_runs_build_once_and_shut_out_the_users_settings(tmp_path):
    checkout = copy_checkout(tmp_path / """My "work" (it's new) [2]""")
    build = checkout / "envs" / "build.py"
    build.write_text(FAKE_BUILD + build.read_text())
    (tmp_path / "numpy.py").touch()
    env = os.environ | {"PYTHON": sys.executable, "PYTHONPATH": str(tmp_path), "PIP_USER": "1"}
    code = "import importlib.util, sys; print(sys.prefix, importlib.util.find_spec('numpy'))"
    command = [checkout / "envs" / "run", "python", "-c", code]
    both = [
        subprocess.Popen(command, cwd=checkout, env=env, stdout=subprocess.PIPE, text=True)
        for _ in range(2)
    ]
    assert [run.communicate(timeout=120)[0] for run in both] == [f"{checkout}/.venv None\n"] * 2
    assert (checkout / "calls").read_text().split() == ["0", "0"]
