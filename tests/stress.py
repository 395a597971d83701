"""The long run of the property tests (`make stress`): over a thousand wild random trees, and interval coverage."""

import argparse
import json
import sys
import time
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from identities import check_identities, simulation_scores
from mixed_trees import disagreement, mixed
from random_trees import tame, wild
from repairable_trees import against_simulation, against_the_chain

import relcalc

MOST_APART = 2.5  # summed 95% half-widths, which are five standard deviations


def identities(seed):
    """The outcome's name, the seconds taken, and what to print."""
    warnings.simplefilter("error")
    start = time.process_time()
    try:
        misses = [text for text in check_identities(wild(seed)).warnings if "short of" in text]
        outcome, detail = ("warned", misses[0]) if misses else ("held", "")
    except relcalc.UnsolvableError as refusal:
        outcome, detail = "refused", str(refusal)
    except Exception as error:
        outcome, detail = "FAILED", f"{error!r}\n  {json.dumps(wild(seed))}"
    return outcome, time.process_time() - start, detail


def scores(seed):
    warnings.simplefilter("error")
    return simulation_scores(tame(seed), 20_000, seed)


def with_repair(seed):
    """The worst miss over the stated error against a chain, and the scores against a simulation. NaN if refused."""
    warnings.simplefilter("error")
    try:
        chain = against_the_chain(seed)[0].max()
    except relcalc.UnsolvableError:
        chain = np.nan
    try:
        return [chain, *against_simulation(seed, 20_000)]
    except relcalc.UnsolvableError:
        return [chain, *[np.nan] * 5]


def report_repair(found, first):
    """Whether the methods agree."""
    chain, simulated = found[:, 0], found[:, 1:]
    print(f"{np.isfinite(chain).sum()} repairable trees against chains: the worst miss is", end=" ")
    print(f"{np.nanmax(chain):.2f} of the stated error (tree {first + np.nanargmax(chain)})")
    solved = simulated[np.isfinite(simulated[:, 0])]
    print(f"{len(solved)} of mixed laws against simulation: {np.mean(solved <= 1):.1%} of figures agree", end="; ")
    print(f"the worst is {solved.max():.2f} summed errors off (tree {first + np.nanargmax(simulated) // 5})")
    return np.nanmax(chain) <= 1 and np.mean(solved <= 1) > 0.9 and solved.max() < MOST_APART


def of_every_kind(seed):
    """The outcome's name, how many summed errors apart calculation and simulation are, and what to print."""
    warnings.simplefilter("error")
    try:
        scores = disagreement(seed, 5000)
    except relcalc.UnsolvableError as refusal:
        return "refused", [], str(refusal)
    except Exception as error:
        return "FAILED", [], f"{error!r}\n  {json.dumps(mixed(seed))}"
    if max(scores) < MOST_APART:
        return "agreed", scores, ""
    return "FAILED", scores, f"{max(scores):.1f} summed errors apart\n  {json.dumps(mixed(seed))}"


def report_kinds(seeds, found):
    """Whether the methods agree."""
    counts, scores = Counter(), []
    for seed, (outcome, own, detail) in zip(seeds, found, strict=True):
        counts[outcome] += 1
        scores += own
        if detail:
            print(f"mixed tree {seed} {outcome}: {detail}", flush=True)
    print(f"trees of every kind: {dict(counts)}; {np.mean(np.array(scores) <= 1):.1%} of figures agree with simulation")
    return not counts["FAILED"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--trees", type=int, default=1000)
    parser.add_argument("--simulations", type=int, default=500)
    parser.add_argument("--repairable", type=int, default=200)
    parser.add_argument("--mixed", type=int, default=200)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    seeds, counts, seconds = range(options.first, options.first + options.trees), {}, [0.0]
    with ProcessPoolExecutor(options.jobs) as pool:
        for seed, (outcome, taken, detail) in zip(seeds, pool.map(identities, seeds), strict=True):
            counts[outcome] = counts.get(outcome, 0) + 1
            seconds.append(taken)
            if detail or taken > 30 or seed % 100 == 99:
                print(f"tree {seed} {outcome} in {taken:.0f} s: {detail}", flush=True)
        print(f"{counts}; seconds for a tree's checks: median {np.median(seconds):.2f}, most {max(seconds):.0f}")
        if options.simulations:
            found = np.array(list(pool.map(scores, range(options.first, options.first + options.simulations))))
            # Where a figure is certain, the interval is bound to cover it.
            covered = [np.mean(part[part > 0] <= 1) for part in (found[:, 0], found[:, 1:])]
            print(f"95% intervals cover {covered[0]:.1%} of MTTFs and {covered[1]:.1%} of F(t)", end="; ")
            print(f"the worst is {found.max():.2f} half-widths off (tree {options.first + found.max(axis=1).argmax()})")
        if options.repairable:
            found = np.array(list(pool.map(with_repair, range(options.first, options.first + options.repairable))))
            if not report_repair(found, options.first):
                return True
        seeds = range(options.first, options.first + options.mixed)
        if seeds and not report_kinds(seeds, pool.map(of_every_kind, seeds)):
            return True
    return "FAILED" in counts


if __name__ == "__main__":
    sys.exit(main())
