"""One pass up the tree for each node's tails, and one down for what each node means to the system."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from relcalc.analyses.importance.rules import Rule
from relcalc.analyses.importance.sites import Basis, Site
from relcalc.lifetimes.base import Lifetime
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times, earlier


class Leverage(NamedTuple):
    """The system's unreliability is floor + slope × the node's."""

    slope: Array
    noise: Array  # what subtraction may have added to the slope
    floor: float | None  # asked for only at a single time


class Effect(NamedTuple):
    """With Q the system's unreliability, Q1 that with the site failed, and Q0 that with it perfect."""

    site: Site
    basis: Basis
    birnbaum: Array  # Q1 - Q0
    saved: Array  # Q - Q0
    perfect: float | None  # Q0
    birnbaum_noise: Array
    saved_noise: Array


class Sweep:
    """One pass at some times."""

    def __init__(self, times: Times) -> None:
        self.times = times
        self.rises = np.zeros(times.origin.size - 1)  # the most that any node's F changes from one time to the next
        self._known: dict[Lifetime, Tails] = {}

    def tails(self, lifetime: Lifetime) -> Tails:
        if lifetime not in self._known:
            self._known[lifetime] = lifetime.at(self.times)
        return self._known[lifetime]

    def note(self, failures: Array) -> None:
        self.rises = np.maximum(self.rises, np.abs(failures[:, 1:] - failures[:, :-1]).max(axis=0))


class Step(ABC):
    """One node of a plan. `down` uses the values that the latest call of `up` found."""

    @abstractmethod
    def up(self, sweep: Sweep) -> tuple[Array, Array]:
        """The node's survival and failure."""

    @abstractmethod
    def down(self, leverage: Leverage, effects: list[Effect]) -> None:
        """Add the effect of every site at or below the node."""


class Whole(Step):
    """A node that is not opened. It has no site if it is only there for its tails."""

    def __init__(self, lifetime: Lifetime, site: Site | None = None) -> None:
        self._lifetime, self._site = lifetime, site

    def up(self, sweep: Sweep) -> tuple[Array, Array]:
        survival, self._failure, _ = sweep.tails(self._lifetime)
        return survival, self._failure

    def down(self, leverage: Leverage, effects: list[Effect]) -> None:
        if site := self._site:
            slope, noise, floor = leverage
            effects.append(Effect(site, site.basis, slope, slope * self._failure, floor, noise, noise * self._failure))


class Static(Step):
    def __init__(self, rule: Rule, members: Sequence[Step]) -> None:
        self._rule, self._members = rule, members

    def up(self, sweep: Sweep) -> tuple[Array, Array]:
        p, q = map(np.array, zip(*[member.up(sweep) for member in self._members], strict=True))
        sweep.note(q)
        self._response = self._rule.response(p, q)
        self._single = (p, q) if p.shape[1] == 1 else None
        return self._response.survival, self._response.failure

    def down(self, leverage: Leverage, effects: list[Effect]) -> None:
        slope, noise, floor = leverage
        slopes, noises = slope * self._response.slopes, noise * self._response.slopes
        if self._response.noise is not None:
            noises += slope * self._response.noise
        del self._response
        floors: Sequence[float | None] = [None] * len(self._members)
        if floor is not None and self._single:
            floors = (floor + slope[0] * self._rule.floors(*self._single)).tolist()
        for member, below in zip(self._members, map(Leverage, slopes, noises, floors), strict=True):
            member.down(below, effects)


class Views(Step):
    """One node, taken apart in several ways that each reach some of its sites."""

    def __init__(self, views: Sequence[Step]) -> None:
        self._views = views

    def up(self, sweep: Sweep) -> tuple[Array, Array]:
        tails = [view.up(sweep) for view in self._views]
        return tails[0]

    def down(self, leverage: Leverage, effects: list[Effect]) -> None:
        for view in self._views:
            view.down(leverage, effects)


class Delayed(Step):
    """A group that cannot fail before it is installed, whatever the state of its members."""

    def __init__(self, inner: Step, delay: float, lifetime: Lifetime) -> None:
        self._inner, self._delay = inner, delay
        self._breaks = np.array(sorted({0.0, *lifetime.breaks}))

    def up(self, sweep: Sweep) -> tuple[Array, Array]:
        own = Sweep(earlier(sweep.times, self._delay, self._breaks))
        self._installed = own.times.value >= 0
        tails = self._inner.up(own)
        sweep.rises = np.maximum(sweep.rises, own.rises)
        return tails

    def down(self, leverage: Leverage, effects: list[Effect]) -> None:
        slope, noise, floor = leverage
        self._inner.down(Leverage(slope * self._installed, noise * self._installed, floor), effects)


class Variant(NamedTuple):
    """A group's life with one of its sites replaced."""

    site: Site
    perfect: Lifetime
    failed: Lifetime


class Replaced(Step):
    """A group whose members act on each other."""

    def __init__(self, lifetime: Lifetime, variants: Sequence[Variant]) -> None:
        self._lifetime, self._variants = lifetime, variants

    def up(self, sweep: Sweep) -> tuple[Array, Array]:
        self._sweep, self._tails = sweep, self._lifetime.error_estimate(sweep.times)
        return self._tails.survival, self._tails.failure

    def down(self, leverage: Leverage, effects: list[Effect]) -> None:
        effects += self._effects(leverage)

    def _effects(self, leverage: Leverage) -> Iterator[Effect]:
        slope, noise, floor = leverage
        for site, *lifetimes in self._variants:
            perfect, failed = (lifetime.error_estimate(self._sweep.times) for lifetime in lifetimes)
            self._sweep.note(perfect.failure[None])
            (span, span_error), (saved, saved_error) = _rise(perfect, failed), _rise(perfect, self._tails)
            least = None if floor is None else floor + float(slope[0] * perfect.failure[0])
            noises = slope * span_error + noise * np.abs(span), slope * saved_error + noise * np.abs(saved)
            yield Effect(site, "replaced", slope * span, slope * saved, least, *noises)


def _rise(low: Estimate, high: Estimate) -> tuple[Array, Array]:
    """The rise of F, from the smaller tails, and its error."""
    early = high.failure < low.survival
    rise = np.where(early, high.failure - low.failure, low.survival - high.survival)
    error = low.error + high.error + EPSILON * np.minimum(high.failure, low.survival)
    return np.where(np.abs(rise) > error, rise, np.maximum(rise, 0.0)), error
