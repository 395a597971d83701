"""The benchmarks that time relcalc inside a process: `python inside.py NAME` prints its answers as JSON."""

import contextlib
import io
import json
import math
import sys
from pathlib import Path

import numpy as np
from timing import median_seconds

import relcalc

TRANSPONDERS = Path(__file__).parent / "transponders.yaml"
HISTORIES = 10**7


def standby():
    def solve():
        model = relcalc.load(io.StringIO("system: {standby: {n: 5, of: {weibull: {shape: 0.7, scale: 1}}}}"))
        return relcalc.evaluate(model, at=0.01)

    seconds, result = median_seconds(solve, 15)
    return {"seconds": seconds, "mttf": result.mttf, "f": result.at[0].unreliability}


def simulation(histories=HISTORIES):
    seconds, result = median_seconds(lambda: relcalc.evaluate(TRANSPONDERS, method="montecarlo", samples=histories), 3)
    return {"seconds": seconds, "mttf": result.mttf}


def short_simulation():
    return simulation(HISTORIES // 10)


def variates():
    def draw():
        random = np.random.default_rng(1)
        for _ in range(HISTORIES // 100_000):
            random.exponential(7, (3, 100_000))
            random.normal(7, math.sqrt(2), (3, 100_000))

    return {"seconds": median_seconds(draw, 3)[0]}


def sweep():
    from relcalc.cli.main import main

    def run(points):
        sys.argv = ["relcalc", "sweep", str(TRANSPONDERS), "--json", "--vary", f"tube_life=5:9:lin{points}"]
        output = io.TextIOWrapper(io.BytesIO())
        with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
            main()
        output.seek(0)
        return json.loads(output.readlines()[-1])

    run(2)
    seconds, last = median_seconds(lambda: run(1000), 1)
    return {"seconds": seconds, "mttf": last["mttf"]}


def uncertainty():
    text = TRANSPONDERS.read_text().replace("tube_life: 7", "tube_life: {uniform: {min: 5, max: 9}}")
    relcalc.uncertainty(io.StringIO(text), draws=64)
    seconds, result = median_seconds(lambda: relcalc.uncertainty(io.StringIO(text), draws=1024), 1)
    return {"seconds": seconds, "mean": result.to_dict()["mttf"]["mean"]}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]]()))
