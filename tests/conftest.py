"""The tests run with the settings that the command gives itself, since each core has a test process."""

import gc
import os

for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ.setdefault(name, "1")
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()  # the modules and the collected tests last to the end, so no collection need visit them
