"""Room on Python's stack for walks over the deepest tree allowed."""

import sys

from relcalc import limits

_FRAMES_PER_LEVEL = 20


def allow_deep_trees() -> None:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + _FRAMES_PER_LEVEL * limits.NESTING))
