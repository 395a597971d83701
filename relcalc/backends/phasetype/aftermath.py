"""What follows a failure of a node that a Markov chain describes: the chain, started where that failure leaves it."""

import numpy as np

from relcalc.availability.base import Aftermath, Availability
from relcalc.availability.settling import SETTLED, settling_time
from relcalc.numerics.arrays import Array, Mask
from relcalc.numerics.markov.chain import Chain
from relcalc.numerics.markov.evolution import Evolution

_SHORTEST = 1e-2  # lag, as a share of the shortest mean stay in a state
_LONGEST = 30.0  # lag, in times that the chain takes to settle from its own start
_PER_E_FOLD = 16  # lags
_ALIKE = 1e-9  # relative; shares that differ by less do so by rounding


def of_chain(availability: Availability, chain: Chain, limit: tuple[Array, float], working: Mask) -> Aftermath:
    _, down, frequency, *_ = availability.long_run
    fails = working[chain.source] & ~working[chain.target]
    readings = np.stack([~working, chain.outflow(fails)], axis=1)
    entered = np.bincount(chain.target[fails], (limit[0][chain.source] * chain.rate)[fails], chain.size)
    first, last = _SHORTEST / float(chain.total.max()), _LONGEST * settling_time(availability)
    lags = np.append(0.0, np.geomspace(first, last, int(_PER_E_FOLD * np.log(last / first)) + 2))
    after_failure, after_down = (
        Evolution(chain, start / start.sum(), limit).transient(readings).read(lags)[0]
        for start in (entered, limit[0] * ~working)
    )
    far = np.abs(np.array([after_failure, after_down]) / [down, frequency] - 1).max(axis=(0, 2)) > SETTLED
    kept = slice(np.flatnonzero(far).max(initial=0) + 2)
    surplus = after_failure[:, 1] - frequency
    extra = np.append(0.0, np.cumsum(np.diff(lags) * (surplus[1:] + surplus[:-1]) / 2))
    average = Aftermath(lags[kept], after_failure[kept, 0], extra[kept], *after_down[kept].T)
    if _failures_are_alike(chain, fails):
        return average
    stay = 1 / chain.total[~working & (chain.total > 0)].min()
    return average._replace(highest_rate=float(readings[:, 1].max()), longest_stay=float(stay))


def _failures_are_alike(chain: Chain, fails: Mask) -> bool:
    """Whether the state that a failure leads to is independent of the state that it comes from."""
    source, target, rate = chain.source[fails], chain.target[fails], chain.rate[fails]
    share = np.bincount(target, rate)[target] / rate.sum()
    return bool(np.allclose(rate / np.bincount(source, rate)[source], share, rtol=_ALIKE, atol=0.0))
