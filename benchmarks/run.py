"""Runs relcalc beside its peers, checks both sides' answers, and prints times, ratios and errors.

It exits 1 if one of relcalc's answers is wrong. A missed speed target is only marked. Needs Linux or macOS.
"""

import argparse
import compileall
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

# From quadrature and series at high precision, and an exact rational solution of the chain.
TRANSPONDER = {"mttf": 4.376228439856677, "r5": 0.42679383401496346}
SWEEP_END = {"mttf": 4.949912550625209}
SERIES = {"mttf": 78.8785960294, "b10": 41.4716281282}
STANDBY = {"mttf": 6.329117530286417, "f": 5.07260115392632e-09}
EIGHT_OF_TWELVE = {"mttf": 3667417.39856}


class Run(NamedTuple):
    seconds: float
    megabytes: float
    answers: dict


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
        last = (output.read().decode().splitlines() or [""])[-1]
    answers = json.loads(last) if last.startswith("{") else {}
    return Run(answers.get("seconds", seconds), usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), answers)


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
    return max(abs(run.answers[name] / value - 1) for name, value in truth.items())


class Bench:
    def __init__(self, peers, folder):
        self.python, self.folder, self.wrong = peers, folder, False

    def peer(self, name):
        return [self.python, str(HERE / "peers.py"), name]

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

    def transponder(self):
        table = [RELCALC, "evaluate", TRANSPONDERS]
        ours, theirs = in_turns(7, table, self.peer("transponder"))
        ours = ours._replace(answers=reported(once([*table, "--json"])).answers)
        self.row("2-of-3 transponders", ours, "RePyability", theirs, 1 / 3, TRANSPONDER)

    def start(self):
        numpy = [sys.executable, "-c", "import numpy"]
        usage, check, baseline = in_turns(15, [RELCALC, "--help"], [RELCALC, "check", TRANSPONDERS], numpy)
        self.row("--help", usage, "import numpy", baseline, 1.5)
        self.row("check", check, "import numpy", baseline, 1.5)

    def evaluating(self, name, head, entries):
        path = self.folder / f"{name}.yaml"
        path.write_text(head + "".join(f"      - {entry}\n" for entry in entries))
        return [RELCALC, "evaluate", str(path), "--json"]

    def long_series(self, size):
        groups = (f"k_of_n: {{k: 2, n: 3, of: {{weibull: {{shape: 1.5, scale: {1000 + i}}}}}}}" for i in range(size))
        return self.evaluating(size, "system:\n  series:\n    of:\n", groups)

    def series(self):
        peers = self.peer("series_repyability"), self.peer("series_relibmss")
        ours, large, first, second = in_turns(3, self.long_series(10_000), self.long_series(100_000), *peers)
        self.row("10,000 groups", reported(ours), "RePyability", first, 1 / 20, SERIES)
        self.row("10,000 groups", reported(ours), "relibmss", second, 1 / 5, SERIES)
        self.row("100,000 groups", large, "10,000 groups", ours, 12)
        print(f"  peak memory {large.megabytes:.0f} MB (target: under 1,500)")

    def standby(self):
        ours, theirs = in_turns(7, self.inside("standby"), self.peer("standby"))
        self.row("standby of 5 Weibull", ours, "RePyability", theirs, 1, STANDBY)

    def repair(self):
        units = (f"{{exponential: {{rate: {10 + i}e-4}}, repair: {{exponential: {{rate: 0.1}}}}}}" for i in range(12))
        command = self.evaluating("repair", "system:\n  k_of_n:\n    k: 8\n    of:\n", units)
        ours, theirs = in_turns(5, command, self.peer("eight_of_twelve"))
        self.row("repairable 8-of-12", ours, "stormpy", theirs, 1, EIGHT_OF_TWELVE)

    def simulation(self):
        ours, short, baseline = in_turns(1, *map(self.inside, ("simulation", "short_simulation", "variates")))
        truth = {"mttf": TRANSPONDER["mttf"]}
        self.row("1e7 histories", ours, "NumPy draws", baseline, 2.5, truth, allowed=6e-4, both=False)  # 4 sd
        print(f"  peak memory {ours.megabytes:.0f} MB, and {short.megabytes:.0f} MB for 1e6 histories")

    def sweep(self):
        ours, theirs = in_turns(3, self.inside("sweep"), self.peer("sweep"))
        self.row("sweep of 1,000 points", ours, "RePyability", theirs, 1, SWEEP_END)


CASES = ("transponder", "start", "series", "standby", "repair", "simulation", "sweep")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="the Python of the peers' environment")
    parser.add_argument("--only", action="append", choices=CASES)
    options = parser.parse_args()
    compileall.compile_dir(HERE.parent / "relcalc", quiet=1)  # as an installed package is
    print(f"{'':38}{'seconds':>16}{'ratio':>16}{'relative error':>24}")
    print(f"{'Work':24}{'Against':14}{'relcalc':>8}{'other':>8}{'found':>8}{'target':>8}{'relcalc':>16}{'other':>8}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.peers, Path(folder))
        for case in options.only or CASES:
            getattr(bench, case)()
    return "one of relcalc's answers is wrong" if bench.wrong else 0


if __name__ == "__main__":
    sys.exit(main())
