"""Systems that seldom fail, each with its figures from a birth-and-death chain, and how often the intervals hold them.

`python -m tests.backends.montecarlo.rare_models RUNS SAMPLES` prints the coverage.
"""

import sys
from typing import NamedTuple

import mpmath
import numpy as np

from relcalc.backends.montecarlo.availability import long_run
from relcalc.backends.montecarlo.rare.first_failure import hazard_curve
from relcalc.backends.protocol import Sampling
from relcalc.numerics.times import Times
from tests.support import model

UNIT = "{exponential: {rate: 1e-5}, repair: {exponential: {rate: 0.1}}}"
TIME = 15.0


class Notes(list):
    warn = list.append


class Chain(NamedTuple):
    """The rates up and down from each number of failed members, and the number at which the system is down."""

    system: str
    failing: list
    restoring: list
    down: int

    @property
    def shares(self):
        """Of the long run, in proportion."""
        return np.cumprod([1.0, *np.divide(self.failing, self.restoring)])

    @property
    def mttf(self):
        return sum(self.shares[: n + 1].sum() / (self.shares[n] * self.failing[n]) for n in range(self.down))

    @property
    def unavailability(self):
        return self.shares[self.down :].sum() / self.shares.sum()

    def down_at(self, time, *, for_good):
        size = self.down + 1 if for_good else len(self.shares)
        with mpmath.workdps(50):
            rates = mpmath.zeros(size)
            for n in range(size - 1):
                rates[n, n + 1] = self.failing[n]
                rates[n + 1, n] = 0 if for_good and n + 1 == self.down else self.restoring[n]
            for n in range(size):
                rates[n, n] = -sum(rates[n, :])
            return float(sum(mpmath.expm(rates * time)[0, self.down :]))


CHAINS = {
    "one crew": Chain(f"k_of_n: {{k: 3, n: 5, crews: 1, of: {UNIT}}}", [5e-5, 4e-5, 3e-5, 2e-5, 1e-5], [0.1] * 5, 3),
    "warm standby": Chain(f"standby: {{n: 3, dormancy: 0.2, of: {UNIT}}}", [1.4e-5, 1.2e-5, 1e-5], [0.1, 0.2, 0.3], 3),
    "load sharing": Chain(
        f"parallel: {{n: 3, load_sharing: 1e-4, repair_assist: 0.05, crews: 1, of: {UNIT}}}",
        [3e-5, 2.2e-4, 2.1e-4],
        [0.2, 0.15, 0.1],
        3,
    ),
    "six deep": Chain(
        f"k_of_n: {{k: 3, n: 8, of: {UNIT}}}", [n * 1e-5 for n in range(8, 0, -1)], [n * 0.1 for n in range(1, 9)], 6
    ),
}


def covered(chain, runs, samples):
    """For each run: whether its intervals hold the MTTF, an early F(t), and the long-run unavailability."""
    node, failure = model(f"system: {{{chain.system}}}").system, chain.down_at(TIME, for_good=True)
    for seed in range(runs):
        sampling = Sampling(samples, seed, (TIME,))
        life, steady = hazard_curve(node, sampling, Notes()), long_run(node, sampling, Notes())
        with np.errstate(all="ignore"):
            _, found, error = life.error_estimate(Times.of(TIME))
        yield (
            abs(life.moments.mean - chain.mttf) <= life.moments.mean_error,
            abs(found[0] - failure) <= error[0],
            abs(steady.down - chain.unavailability) <= steady.error,
        )


if __name__ == "__main__":
    runs, samples = map(int, sys.argv[1:])
    for name, chain in CHAINS.items():
        mttf, failure, down = np.mean(list(covered(chain, runs, samples)), axis=0)
        print(f"{name}: MTTF {mttf:.0%}, F(t) {failure:.0%}, unavailability {down:.0%}", flush=True)
