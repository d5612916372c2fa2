"""What the examples of the docstrings and of the manual take for granted."""

import os

import pytest

collect_ignore = [] if os.environ.get("STREBEL_TEST_RESULTS") else ["tests/whole_run"]

# The tests run side by side, and threads of the linear algebra would fight over the same cores.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def after_a_run(tmp_path_factory):
    """A folder with some of the samples that the workflow stores."""
    from strebel.amplitudes.siegel_volume import sampler
    from strebel.montecarlo.chart import sample_chunk

    folder, siegel = tmp_path_factory.mktemp("run"), sampler(2, 3e-4)
    (chunks := folder / "results" / "cache" / "moduli" / "siegel_g2").mkdir(parents=True)
    sample_chunk(siegel.chart(siegel.pilot(4000, [0])), 4096, [1]).save(chunks / "0.npz")
    return folder


@pytest.fixture(autouse=True)
def _as_a_reader(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        import numpy as np

        import strebel

        doctest_namespace.update(np=np, strebel=strebel)
        if any("load_samples" in example.source for example in request.node.dtest.examples):
            request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("after_a_run"))
