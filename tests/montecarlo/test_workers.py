import io
import os
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import flint
import mpmath
import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import strebel
from strebel.montecarlo import workers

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


def on_tori(function):
    return strebel.integrate(function, 1, tolerance=1e-4, workers=2).value / (np.pi / 6)


@pytest.fixture
def module(tmp_path, monkeypatch):
    """A user's module, in which a global has changed since the import."""
    (tmp_path / "users_module.py").write_text("SCALE = 1\ndef f(surface):\n    return SCALE\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.delitem(sys.modules, "users_module", raising=False)
    own = import_module("users_module")
    own.SCALE = 3
    return own


def test_workers_see_a_changed_global(module):
    assert on_tori(module.f) == pytest.approx(3, rel=1e-3)


def test_workers_that_cannot_fork_leave_a_changed_global_to_the_caller(module, monkeypatch):
    monkeypatch.setattr(workers, "_CAN_FORK", False)
    assert on_tori(module.f) == pytest.approx(3, rel=1e-3)


def test_workers_take_mpmath_and_flint_at_the_callers_precision():
    zeta = mpmath.zeta
    with mpmath.workdps(50), flint.ctx.workdps(50):
        found = on_tori(
            lambda _: [(zeta(2) + 1e30) - 1e30, float(flint.arb.pi() + 1e30 - 1e30), mpmath.mp.dps]
        )
    assert found == pytest.approx([np.pi**2 / 6, np.pi, 50], rel=1e-3)


@pytest.mark.parametrize("genus", [1, 2])
def test_a_function_with_a_state_of_its_own_is_refused(genus):
    generator = np.random.default_rng(0)
    with pytest.raises(ValueError, match="random generator"):
        strebel.integrate(lambda _: generator.random(), genus, tolerance=1e-3, workers=2)


def test_an_error_in_a_worker_is_the_users_own():
    with pytest.raises(ZeroDivisionError):
        list(workers.Workers(2).map(lambda task: 1 / task, [1, 2, 0, 3], [1] * 4))
    with pytest.raises(RuntimeError, match="unexpectedly terminated"):
        list(workers.Workers(2).map(os._exit, [1, 1], [1] * 2))


@pytest.mark.parametrize("count", [1, 2])
def test_a_mild_warning_hides_no_grave_one(count):
    endings = ["is good to 1e-06", "is good to 1e-04", "is unreliable", "is good to 1e-02"]
    messages = [f"the partition function {ending}" for ending in endings]
    with pytest.warns(UserWarning) as caught:
        list(workers.Workers(count).map(warnings.warn, messages, [1] * 4))
    assert {str(own.message) for own in caught} == {messages[0], *messages[2:]}


THREADED = {
    "pool": "from concurrent.futures import ThreadPoolExecutor\npool = ThreadPoolExecutor(1)\n"
    "def one(_): return pool.submit(float, 1).result()",
    "numba": "import numba, numpy\n"
    "total = numba.njit(parallel=True)(lambda x: x.sum())\n"
    "def one(_): return total(numpy.ones(4)) / 4",
}


@pytest.mark.parametrize("kind", THREADED)
def test_a_function_that_has_used_threads_gives_the_result_of_one_worker(kind):
    code = "found = [strebel.integrate(one, 1, tolerance=1e-3, workers=n) for n in (1, 2)]"
    script = f"import strebel\n{THREADED[kind]}\n{code}\nassert found[0] == found[1]"
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_one_thread_holds_for_a_blas_that_loads_later():
    script = (
        "import threadpoolctl\nfrom strebel.montecarlo.workers import Workers\n"
        "def task(_):\n    import scipy.linalg\n    return threadpoolctl.threadpool_info()\n"
        "print({own['num_threads'] for own in next(Workers().map(task, [0], [1]))})"
    )
    env = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    assert subprocess.check_output([sys.executable, "-c", script], env=env).strip() == b"{1}"


def test_a_users_threads_leave_the_settings_of_the_process_alone():
    def work(n):
        list(workers.Workers().map(time.sleep, [0.002 * (1 + n % 3)], [1]))
        return strebel.sphere_block(25, [1, 2, 3, 4 + n], 1.5, 0.3).value

    before = flint.ctx.prec, list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(work, range(16)))
    assert (flint.ctx.prec, warnings.filters) == before
    assert found == list(map(work, range(16)))
