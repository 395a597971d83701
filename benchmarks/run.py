"""Runs relcalc beside its peers, checks both sides' answers, and prints times, ratios and errors.

It exits 1 if one of relcalc's answers is wrong. A missed speed target is only marked. Needs Linux or macOS.
"""

import argparse
import compileall
import sys
import tempfile
from pathlib import Path

import block_diagrams
import data_and_design
import fault_trees
from harness import HERE, Bench

CASES = {
    "transponder": block_diagrams.transponder,
    "start": block_diagrams.start,
    "series": block_diagrams.series,
    "staggered": block_diagrams.staggered,
    "standby": block_diagrams.standby,
    "repair": block_diagrams.repair,
    "simulation": block_diagrams.simulation,
    "dynamic": fault_trees.dynamic,
    "aralia": fault_trees.aralia,
    "large-trees": fault_trees.large_trees,
    "fit": data_and_design.fit,
    "allocation": data_and_design.allocation,
    "sweep": data_and_design.sweep,
    "uncertainty": data_and_design.uncertainty,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="the Python of the peers' environment")
    parser.add_argument("--only", action="append", choices=CASES)
    parser.add_argument("--trees", type=Path, help="a folder that holds the public fault trees, at any depth")
    options = parser.parse_args()
    compileall.compile_dir(HERE.parent / "relcalc", quiet=1)  # as an installed package is
    print(f"{'':38}{'seconds':>16}{'ratio':>16}{'relative error':>24}")
    print(f"{'Work':24}{'Against':14}{'relcalc':>8}{'other':>8}{'found':>8}{'target':>8}{'relcalc':>16}{'other':>8}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.peers, Path(folder), options.trees)
        for case in options.only or CASES:
            CASES[case](bench)
    return "one of relcalc's answers is wrong" if bench.wrong else 0


if __name__ == "__main__":
    sys.exit(main())
