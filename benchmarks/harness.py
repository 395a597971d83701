"""Running and timing both sides of a benchmark, and printing its row."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
RELCALC = str(Path(sys.executable).with_name("relcalc"))
TRANSPONDERS = str(HERE / "transponders.yaml")
ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Run(NamedTuple):
    seconds: float
    megabytes: float
    answers: dict  # from the last line of the output
    lines: list


def once(command):
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, env=ONE_THREAD)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        if status:
            sys.exit(f"failed: {' '.join(command)}")
        output.seek(0)
        lines = output.read().decode().splitlines()
    last = lines[-1] if lines else ""
    answers = json.loads(last) if last.startswith("{") else {}
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Run(answers.get("seconds", seconds), megabytes, answers, lines)


def in_turns(runs, *commands):
    """The median of each command. They take turns, so that a change in the machine's load meets them all."""
    rounds = [[once(command) for command in commands] for _ in range(runs)]
    return [
        column[0]._replace(seconds=statistics.median(run.seconds for run in column))
        for column in zip(*rounds, strict=True)
    ]


def reported(run):
    """relcalc's JSON, under the names that the peers' answers have."""
    result = run.answers
    b10 = next(row["time"] for row in result["percentiles"] if row["percent"] == 10)
    return run._replace(answers={**result, "b10": b10, "r5": result["at"][0]["reliability"] if result["at"] else None})


def error(run, truth):
    found = {name: float(run.answers[name]) for name in truth}
    return max(0.0 if found[name] == value else abs(found[name] / value - 1) for name, value in truth.items())


class Bench:
    def __init__(self, peers, folder, trees):
        self.python, self.folder, self.trees, self.wrong = peers, folder, trees, False

    def skip(self, work, reason):
        print(f"{work:24}skipped: {reason}")

    def peer(self, name, *arguments):
        return [self.python, str(HERE / "peers.py"), name, *map(str, arguments)]

    def inside(self, name):
        return [sys.executable, str(HERE / "inside.py"), name]

    def row(self, work, ours, other, theirs, most, truth=None, allowed=1e-9, *, both=True):
        """`most` is the target: the largest ratio of our time to theirs."""
        ratio, errors = ours.seconds / theirs.seconds, ""
        if truth:
            self.wrong |= not error(ours, truth) <= allowed
            errors = f"{error(ours, truth):8.0e}" + (f"{error(theirs, truth):8.0e}" if both else "")
        times = f"{ours.seconds:8.3f}{theirs.seconds:8.3f}{ratio:8.3f}{most:8.3f}"
        print(f"{work:24}{other:14}{times} {'met' if ratio <= most else 'MISSED':7}{errors}", flush=True)
