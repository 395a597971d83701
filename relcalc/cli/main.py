"""The command line: options, streams and exit codes."""

import errno
import gc
import os
import sys

_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_OWN_FAULT = 70  # Python's own status for an uncaught exception, 1, would read as a missed requirement


def main() -> None:
    # BLAS starts a thread and a buffer for each core as it loads, which small matrices never repay.
    if not any(name in os.environ for name in _THREAD_SETTINGS):
        os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
    gc.set_threshold(50_000)  # loading modules makes many objects, and no garbage
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the shell
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
    try:
        from relcalc.cli.program import program

        program(prog_name="relcalc")
    except KeyboardInterrupt:  # while loading; later ones are the program's to catch
        raise SystemExit(130) from None
    except Exception as error:
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:  # click itself prints --help and --version
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            print(f"error: cannot write the output: {error.strerror}", file=sys.stderr)
            raise SystemExit(2) from None
        sys.excepthook(type(error), error, error.__traceback__)
        print("This is a fault in relcalc. Please report it, with the model and the command.", file=sys.stderr)
        raise SystemExit(_OWN_FAULT) from None
    finally:
        gc.freeze()  # spares the collections at exit
