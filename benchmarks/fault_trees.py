"""The benchmarks of public fault trees. They are other projects' files, so `--trees` says where to find them."""

import json
import math
import shutil
import statistics
import subprocess
import time
from xml.etree import ElementTree

from harness import RELCALC, in_turns

# F(1), the MTTF, and whether Storm's symmetry reduction keeps them right. The figures are Storm's, without it.
DYNAMIC = {
    "hecs_2_2": (0.00021997580942527284, 3382.951944800467, True),
    "ftpp_standard": (0.019218576424930495, 4.595033384480143, False),
    "cps": (0.0013566809590660808, math.inf, True),
}
ARALIA = """baobab1 baobab2 baobab3 chinese das9201 das9203 das9204 das9207 das9209 das9601 edf9201 edf9202 edf9203
edfpa15b edfpa15q ftr10 isp9603 isp9606"""
SCRAM_DIGITS = 1e-5  # it prints six
EDF9203_CUT_SETS = 20_807_446


def found(bench, work, names, program=None):
    """The files of these names; or None, with a note, if one of them or the program is missing."""
    if program and not shutil.which(program):
        return bench.skip(work, f"{program} is not installed")
    files = (
        [max(bench.trees.rglob(name), key=lambda path: path.stat().st_size, default=None) for name in names]
        if bench.trees
        else [None]
    )
    return list(map(str, files)) if all(files) else bench.skip(work, "its files are not under TREES")


def total(runs):
    return runs[0]._replace(seconds=sum(run.seconds for run in runs))


def dynamic(bench):
    if not (files := found(bench, "dynamic trees", [f"{name}.dft" for name in DYNAMIC])):
        return
    sides = []
    for file, (name, (unreliability, mttf, symmetry)) in zip(files, DYNAMIC.items(), strict=True):
        ours, theirs = in_turns(
            3, [RELCALC, "evaluate", file, "--json", "--at", "1"], bench.peer("dynamic", file, symmetry)
        )
        ours = ours._replace(answers={**ours.answers, "f": ours.answers["at"][0]["unreliability"]})
        bench.row(name, ours, "stormpy", theirs, 1, {"f": unreliability, "mttf": mttf}, allowed=1e-5)
        sides.append((ours, theirs))
    ours, theirs = map(total, zip(*sides, strict=True))
    bench.row("the three in all", ours, "stormpy", theirs, 1 / 3)


def scram(file):
    """The top event's probability by a decision diagram, with no cut sets longer than one event."""
    return ["scram", "--bdd", "--probability", "true", "-l", "1", file]


def scram_probability(run):
    return float(ElementTree.fromstring("\n".join(run.lines)).find(".//sum-of-products").get("probability"))


def probabilities(bench, work, files, most):
    ours, *theirs = in_turns(3, [RELCALC, "evaluate", *files, "--json"], *map(scram, files))
    points = (json.loads(line)["probability"] for line in ours.lines)
    answers = {file: point["unreliability"] for file, point in zip(files, points, strict=True)}
    truth = dict(zip(files, map(scram_probability, theirs), strict=True))
    bench.row(work, ours._replace(answers=answers), "SCRAM", total(theirs), most, truth, SCRAM_DIGITS, both=False)


def aralia(bench):
    if files := found(bench, "Aralia trees", [f"{name}.xml" for name in ARALIA.split()], "scram"):
        probabilities(bench, f"{len(files)} Aralia trees", files, 1)


def until_output(command):
    """The seconds until SCRAM starts its report, which would go on to list every cut set."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.read(1)
        process.kill()
    return time.perf_counter() - start


def large_trees(bench):
    if not (files := found(bench, "large trees", ["cea9601.xml", "edf9203.xml"], "scram")):
        return
    probabilities(bench, "cea9601", files[:1], 1 / 2)
    (ours,) = in_turns(3, [RELCALC, "cutsets", files[1], "--json"])
    theirs = ours._replace(seconds=statistics.median(until_output(["scram", "--bdd", files[1]]) for _ in range(3)))
    bench.row("cut sets of edf9203", ours, "SCRAM", theirs, 1 / 2, {"count": EDF9203_CUT_SETS}, 0, both=False)
