"""The benchmarks of block diagrams: lives, standby, repair and simulation."""

import sys

from harness import RELCALC, TRANSPONDERS, in_turns, once, reported

# From quadrature and series at high precision, and an exact rational solution of the chain.
TRANSPONDER = {"mttf": 4.376228439856677, "r5": 0.42679383401496346}
SERIES = {"mttf": 78.8785960294, "b10": 41.4716281282}
STANDBY = {"mttf": 6.329117530286417, "f": 5.07260115392632e-09}
EIGHT_OF_TWELVE = {"mttf": 3667417.39856}
STAGGERED = {"mtbf": 1300.218720273}


def transponder(bench):
    table = [RELCALC, "evaluate", TRANSPONDERS]
    ours, theirs = in_turns(7, table, bench.peer("transponder"))
    ours = ours._replace(answers=reported(once([*table, "--json"])).answers)
    bench.row("2-of-3 transponders", ours, "RePyability", theirs, 1 / 3, TRANSPONDER)


def start(bench):
    numpy = [sys.executable, "-c", "import numpy"]
    usage, check, baseline = in_turns(15, [RELCALC, "--help"], [RELCALC, "check", TRANSPONDERS], numpy)
    bench.row("--help", usage, "import numpy", baseline, 1.5)
    bench.row("check", check, "import numpy", baseline, 1.5)


def evaluating(bench, name, head, entries):
    path = bench.folder / f"{name}.yaml"
    path.write_text(head + "".join(f"      - {entry}\n" for entry in entries))
    return [RELCALC, "evaluate", str(path), "--json"]


def long_series(bench, size):
    groups = (f"k_of_n: {{k: 2, n: 3, of: {{weibull: {{shape: 1.5, scale: {1000 + i}}}}}}}" for i in range(size))
    return evaluating(bench, size, "system:\n  series:\n    of:\n", groups)


def series(bench):
    peers = bench.peer("series_repyability"), bench.peer("series_relibmss")
    ours, large, first, second = in_turns(3, long_series(bench, 10_000), long_series(bench, 100_000), *peers)
    bench.row("10,000 groups", reported(ours), "RePyability", first, 1 / 40, SERIES)
    bench.row("10,000 groups", reported(ours), "relibmss", second, 1 / 5, SERIES)
    bench.row("100,000 groups", large, "10,000 groups", ours, 12)
    print(f"  peak memory {large.megabytes:.0f} MB (target: under 1,500)")


def standby(bench):
    ours, theirs = in_turns(7, bench.inside("standby"), bench.peer("standby"))
    bench.row("standby of 5 Weibull", ours, "RePyability", theirs, 1 / 3, STANDBY)


def repair(bench):
    units = (f"{{exponential: {{rate: {10 + i}e-4}}, repair: {{exponential: {{rate: 0.1}}}}}}" for i in range(12))
    command = evaluating(bench, "repair", "system:\n  k_of_n:\n    k: 8\n    of:\n", units)
    ours, theirs = in_turns(5, command, bench.peer("eight_of_twelve"))
    bench.row("repairable 8-of-12", ours, "stormpy", theirs, 1, EIGHT_OF_TWELVE)


def simulation(bench):
    ours, short, baseline = in_turns(1, *map(bench.inside, ("simulation", "short_simulation", "variates")))
    truth = {"mttf": TRANSPONDER["mttf"]}
    bench.row("1e7 histories", ours, "NumPy draws", baseline, 2.5, truth, allowed=6e-4, both=False)  # 4 sd
    print(f"  peak memory {ours.megabytes:.0f} MB, and {short.megabytes:.0f} MB for 1e6 histories")


def staggered(bench):
    def pairs(size):
        pair = "parallel: {n: 2, of: {weibull: {shape: 1.5, scale: 10000}}}"
        entries = (f"{{{pair}, installed_at: {i + 1}}}" for i in range(size))
        return evaluating(bench, f"staggered-{size}", "system:\n  series:\n    of:\n", entries)

    large, small = in_turns(5, pairs(1000), pairs(100))
    bench.row("1,000 staggered pairs", large, "100 pairs", small, 12, STAGGERED, both=False)
