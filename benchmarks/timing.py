"""Timing inside one process, for relcalc and the peers alike."""

import time


def median_seconds(work, runs):
    """The median time of several runs, and the last answer. With more than one, a first run warms up."""
    if runs > 1:
        work()
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[runs // 2], answer
