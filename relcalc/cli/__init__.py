"""The command line: options, streams and exit codes."""

import os

_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def main() -> None:
    # BLAS starts a thread and a buffer for each core as it loads, which small matrices never repay.
    if not any(name in os.environ for name in _THREAD_SETTINGS):
        os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
    try:
        from relcalc.cli.program import program

        program(prog_name="relcalc")
    except KeyboardInterrupt:  # while loading; later ones are the program's to catch
        raise SystemExit(130) from None
