"""What follows a failure of a component, from how a new one behaves."""

import numpy as np

from relcalc.availability.base import Aftermath, Availability
from relcalc.availability.settling import settling_time
from relcalc.lifetimes.base import Lifetime
from relcalc.numerics.curve import Curve, RunningIntegral
from relcalc.numerics.times import Times

_LEVELS = 1 / (1 + np.exp(-np.arange(-6.0, 24.0, 0.75)))  # of the repair time, which the lags must follow
_SHORTEST = 1e-3  # lag, as a share of the mean repair time
_BESIDE = 1 + np.array([-1e-9, 1e-9, 1e-3, 0.01, 0.05, 0.15])  # a kink of the repair time


def of_component(new: Availability, repair: Lifetime) -> Aftermath:
    """Two rows are exact. A failure's successors are those of a new unit that have been repaired; and, with time
    reversed, a failure some time after a moment of repair is a new unit that is down after that time.

    The chances of being down are right but for the delay of the next life by the repair, a term of second order.
    """
    mean, frequency = repair.moments.mean, new.long_run.frequency
    own = np.append(repair.quantiles(_LEVELS, 1 - _LEVELS), np.outer(list(repair.breaks), _BESIDE))
    until = max(settling_time(new), float(own.max()))
    rate = Curve(new.intensity, new.breaks(until), until, 1e-30 * mean)
    lags = np.concatenate([rate.cells, own])
    lags = np.unique(np.append(lags[lags > _SHORTEST * mean], 0.0))
    failures = RunningIntegral(lambda times: rate(times)[None], rate.cells)(lags)[0] + 0.0
    instants = new.point_failures(until)
    failures += np.append(0.0, instants.mass.cumsum())[np.searchsorted(instants.times, lags, side="right")]
    down, (mending, mended, _) = new.at(lags).down, repair.at(Times.of(lags))
    done = RunningIntegral(lambda times: repair.at(Times.of(times)).survival[None], lags).totals[0]
    return Aftermath(
        lags,
        down_after_failure=mending + mended * down,
        extra_failures=failures - down - frequency * lags,
        down_after_down=np.minimum(1 - done / done[-1] + down, 1.0),
        rate_after_down=down / mean,
    )
