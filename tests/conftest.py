import os

# The tests run side by side, and threads of the linear algebra would fight over the same cores.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
