import io
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import strebel

ENDLESS = """
import os, pathlib, signal, time, strebel
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it
def slow(surface):
    pathlib.Path(str(os.getpid())).touch()
    time.sleep(1)
    return 1
strebel.integrate(slow, 2, workers=2)
"""


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_workers_take_closures_and_change_no_digit():
    rate = 0.3

    def damped(surface):
        return np.linalg.det(surface.period_matrix.imag) ** -rate

    with threadpool_limits(2):
        one, two = (strebel.integrate(damped, 2, samples=3000, workers=n) for n in (1, 2))
    assert one == two


@pytest.mark.parametrize(
    ("stream", "progress", "shown"),
    [(Terminal, None, True), (Terminal, False, False), (io.StringIO, None, False)],
)
def test_only_a_terminal_gets_a_bar(stream, progress, shown, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream())
    strebel.integrate(lambda _: 1, 2, measure="kontsevich", samples=1000, progress=progress)
    assert ("points" in sys.stderr.getvalue()) == shown


def test_ctrl_c_stops_the_workers(tmp_path):
    command = [sys.executable, "-c", ENDLESS]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and len(list(tmp_path.iterdir())) < 2:
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    for file in tmp_path.iterdir():
        with pytest.raises(ProcessLookupError):
            os.kill(int(file.name), 0)
