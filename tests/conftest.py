import os

import pytest

# The tests run side by side, and threads of the linear algebra would fight over the same cores.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

GROUPS = {"finished": "finished", "declared": "finished", "proposal": "proposal"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of a costly fixture share one process, so that it is made once."""
    for item in items:
        for name in {GROUPS.get(own) for own in getattr(item, "fixturenames", ())} - {None}:
            item.add_marker(pytest.mark.xdist_group(name))
