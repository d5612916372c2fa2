"""Ctrl-C inside FLINT's quadrature, the compiler and SciPy's Sobol sequences."""

import signal
import subprocess
import sys
import time

import pytest

START = """
import signal, sys, numpy as np, strebel
from strebel.cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it
strebel.find_surface, strebel.c1_amplitude
print(flush=True)
"""
WORK = {
    "periods": "while True: strebel.find_surface(branch_points=[0, 1e-6j, 1e-6, 1, 3j, 4, 7j])",
    "compiling": "strebel.c1_amplitude(0.5, 0.5, 2, samples=10**7)",
    "command": "sys.exit(main('amplitude --genus 3 --samples 1e7'.split()))",
}


@pytest.mark.parametrize("delay", [0.3, 1.7])
@pytest.mark.parametrize("kind", WORK)
def test_ctrl_c_is_heard_within_seconds(kind, delay, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", START + WORK[kind]], **streams) as process:
        process.stdout.readline()
        time.sleep(delay)
        process.send_signal(signal.SIGINT)
        try:
            lines = process.communicate(timeout=30)[1].splitlines()
        finally:
            process.kill()
    if kind == "command":
        assert (lines, process.returncode) == (["strebel: interrupted"], 130)
    else:
        assert lines[-1] == "KeyboardInterrupt"


def test_ctrl_c_in_a_callback_of_llvm_is_not_lost(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    script = """
from llvmlite.binding import ExecutionEngine
find = ExecutionEngine._find_module_ptr
def interrupted(*arguments):
    ExecutionEngine._find_module_ptr = find
    signal.raise_signal(signal.SIGINT)
    return find(*arguments)
ExecutionEngine._find_module_ptr = interrupted
strebel.log_free_boson(strebel.plumb("theta", [[0.01] * 3]), radius=1)
"""
    done = subprocess.run([sys.executable, "-c", START + script], capture_output=True, text=True)
    assert done.returncode == -signal.SIGINT


def test_ctrl_c_while_sobols_direction_numbers_load_is_not_lost():
    script = """
load = np.load
def interrupted(file, **options):
    if "sobol" in str(file):
        np.load = load
        signal.raise_signal(signal.SIGINT)
    return load(file, **options)
np.load = interrupted
strebel.c1_amplitude(0.5, 0.5, 1, samples=2000)
"""
    done = subprocess.run([sys.executable, "-c", START + script], capture_output=True, text=True)
    assert done.returncode == -signal.SIGINT
