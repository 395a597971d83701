"""Standby groups: one member runs, and the rest wait in order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.redundancy.kinks import kinks, live_breaks, summed
from relcalc.lifetimes.redundancy.operand import Operand, against, normalised
from relcalc.lifetimes.redundancy.sums import chained, plus, repeated
from relcalc.lifetimes.structures.structured import Structured
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.tabulation.tabulated import Tabulated
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times, snapped
from relcalc.structure.order_statistic import OrderStatistic

_NO_TIME = Fixed(0.0)


class Spare(NamedTuple):
    lifetime: Lifetime
    copies: int
    dormancy: float


def standby(first: Lifetime, spares: Sequence[Spare], switch: float) -> Lifetime:
    if not spares or switch == 0:
        return first
    dormancies = {spare.dormancy for spare in spares}
    if dormancies == {0}:
        return _cold(first, spares, switch)
    if switch == 1 and dormancies == {1}:
        return voting(1, [(first, 1), *((spare.lifetime, spare.copies) for spare in spares)])
    count = sum(spare.copies for spare in spares)
    alike = len(dormancies) == 1 and all(spare.lifetime is first for spare in spares)
    if switch == 1 and alike and isinstance(first, Exponential):
        # The stages' rates are rate × (1 + j d): those of an order statistic with 1/d members left at the end.
        dormancy = spares[0].dormancy
        return Structured(OrderStatistic(count + 1, 1 / dormancy), [Exponential(first.rate * dormancy)])
    if count > limits.WARM_SPARES:
        raise UnsolvableError(f"it has too many warm spares ({count:,}; the limit is {limits.WARM_SPARES})")
    return _warm(first, spares, switch)


class _Run(NamedTuple):
    """What a stretch of cold spares adds to the group's life: all are used, or a switch-over fails on the way."""

    through: float
    stopped: float
    time_through: Lifetime
    time_stopped: Lifetime

    def then(self, other: "_Run") -> "_Run":
        later = self.through * other.stopped
        stops = [(self.stopped, self.time_stopped)]
        if later > 0:
            stops.append((later, plus(self.time_through, other.time_stopped)))
        stopped, through = self.stopped + later, self.through * other.through
        time_through = plus(self.time_through, other.time_through) if through > 0 else _NO_TIME
        return _Run(through, stopped, time_through, mixture(stops) if stopped > 0 else _NO_TIME)


def _cold(first: Lifetime, spares: Sequence[Spare], switch: float) -> Lifetime:
    runs = [repeated(one_spare(spare.lifetime, switch), spare.copies, _Run.then) for spare in spares]
    if switch == 1 and spares[0].lifetime is first:  # one doubling serves both
        runs[0] = repeated(one_spare(first, switch), spares[0].copies + 1, _Run.then)
    else:
        runs.insert(0, one_spare(first, 1.0))
    run = chained(runs, _Run.then)
    return mixture([(run.through, run.time_through), (run.stopped, run.time_stopped)])


def one_spare(lifetime: Lifetime, switch: float) -> _Run:
    if switch == 1:
        return _Run(1.0, 0.0, lifetime, _NO_TIME)
    times, masses = lifetime.atoms
    dead = float(masses[times == 0].sum())
    skipped = (1 - switch) * dead  # a spare that is failed from the start needs no switch-over
    time = mixture([(switch, lifetime), (skipped, _NO_TIME)])
    return _Run(switch + skipped, (1 - switch) * (1 - dead), time, _NO_TIME)


def _warm(first: Lifetime, spares: Sequence[Spare], switch: float) -> Lifetime:
    stages: list[_Stage] = []
    call = first
    for spare in spares:
        waiting = Operand(spare.lifetime)
        for _ in range(spare.copies):
            stages.append(_Stage(Operand(call), waiting, spare.dormancy, switch))
            call = stages[-1]
    return call if switch == 1 else _Switched(stages)


class _Flows(NamedTuple):
    """Where the calls on one spare have gone by time t."""

    running: Array  # it took over, and still works
    passed: Array  # it was dead or has failed since, so the next is called
    stopped: Array  # the switch-over failed
    passing: Array  # the densities of those two
    stopping: Array
    errors: Array  # absolute, of the first three


class _Stage(Tabulated):
    """The time at which the group calls on the spare after this one: never, if a switch-over has failed.

    Called at x, a spare with life X is dead if X <= d x, and otherwise lasts until X + (1 - d) x.
    """

    def __init__(self, call: Operand, spare: Operand, dormancy: float, switch: float) -> None:
        self.call, self.spare, self._dormancy, self._switch = call, spare, dormancy, switch
        calls, lives = live_breaks(call.lifetime), live_breaks(spare.lifetime)
        candidates = [*calls.items(), *summed(calls, lives, 1 - dormancy)]
        if dormancy > 0:  # from then on, the spare may be found dead
            candidates += [(time / dormancy, order + 1) for time, order in lives.items()]
        ends = [max(end(calls), end(lives) + (1 - dormancy) * end(calls)) for end in (min, max)]
        self._breaks = kinks((pair for pair in candidates if pair[0] >= min(calls)), ends)

    def flows(self, times: Times) -> _Flows:
        dormancy, switch = self._dormancy, self._switch
        waited = Times(
            snapped(dormancy * times.origin, self.spare.features.breaks, times.origin), dormancy * times.offset
        )
        rate, (alive, dead, _) = self.call.at(times).density, self.spare.at(waited)
        (running, passed, passing), errors = against(
            self.call, self.spare, times, times, 1 - dormancy, waited if dormancy else None
        )
        if dormancy > 0:  # without dormancy, the convolution has counted the spares that were failed from the start
            passing = passing + rate * dead
        none = np.zeros_like(rate)
        if switch == 1:
            return _Flows(running, passed, none, passing, none, np.array([errors[0], errors[1], none]))
        (found_alive, found_dead, _), more = against(self.call, self.spare, times, Times(none, none), -dormancy)
        miss = 1 - switch
        passed, passing = switch * passed + miss * found_dead, switch * passing + miss * rate * dead
        errors = np.array([switch * errors[0], switch * errors[1] + miss * more[1], miss * more[0]])
        return _Flows(switch * running, passed, miss * found_alive, passing, miss * rate * alive, errors)

    def compute(self, times: Times) -> tuple[Tails, Array]:
        flows = self.flows(times)
        survival = self.call.at(times).survival + flows.running + flows.stopped
        errors = np.array([flows.errors[0] + flows.errors[2], flows.errors[1]])
        return normalised(Tails(survival, flows.passed, flows.passing), errors, self.call, self.spare)

    @property
    def breaks(self) -> Breaks:
        return self._breaks


class _Switched(Tabulated):
    """Warm standby with a switch that can fail: the group works while some member runs."""

    def __init__(self, stages: Sequence[_Stage]) -> None:
        self._stages = stages
        self._breaks = merged(item for stage in stages for item in stage.breaks.items())

    def compute(self, times: Times) -> tuple[Tails, Array]:
        flows = [stage.flows(times) for stage in self._stages]
        total = _Flows(*(np.sum(column, axis=0) for column in zip(*flows, strict=True)))
        survival = self._stages[0].call.at(times).survival + total.running
        tails = Tails(survival, total.stopped + flows[-1].passed, total.stopping + flows[-1].passing)
        errors = np.array([total.errors[0], total.errors[2] + flows[-1].errors[1]])
        return normalised(tails, errors, *(part for stage in self._stages for part in (stage.call, stage.spare)))

    @property
    def breaks(self) -> Breaks:
        return self._breaks
