"""Phase-type laws in the place of repair times that are not, in three orders whose differences give the error.

A repair that is short beside the life acts mostly through its mean, which every order keeps. What is left depends on
its second moment, and on the time until the first of several repairs that began together is over.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from relcalc.backends.service.plant import Repair, Unit
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.markov.absorption import absorption
from relcalc.lifetimes.markov.phases import END, Phases
from relcalc.model.laws import Fixed, Law
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.periodic.approximation import Weights
from relcalc.numerics.times import Times

_SHORT = 0.05  # failures of a part in a mean repair time; with more, simulation does well and these laws do not
_SETTLED = 8  # fixed repair times after a test, by when its effect no longer depends on the order
_FIT_SAFETY = 2.0  # on the estimated error of a fitted law
# On the last correction of the extrapolation. Where two instants of the calendar lie within a few repair times, the
# series has terms in the root of the order, and errors of up to 20 times that correction have been seen.
_SERIES_SAFETY = 50.0
_GRID = np.geomspace(1e-4, 1e4, 4000)  # mean repair times at which two laws are compared
_TOGETHER = (2, 3, 4)  # numbers of repairs that may begin at one instant

# Weights of the orders 1, 2 and 3 that extrapolate in 1 / order to 0.
_PARABOLA, _LINE = np.array([0.5, -4.0, 4.5]), np.array([0.0, -2.0, 3.0])
_SPREAD = np.array([[-1.0, 0.0, 1.0], [0.0, -1.0, 1.0]])  # the third order less each of the others

Repairs = Mapping[Law, Repair]


class Substitutes(NamedTuple):
    repairs: Sequence[Repairs]  # one for each chain
    weights: Weights


def other_repairs(node: Node) -> list[Law]:
    """The repair laws in it that are not phase-type."""
    return list(dict.fromkeys(part.repair for part in node.walk() if part.repair and not Phases.of(part.repair)))


def erlang(laws: Sequence[Law], order: int) -> Repairs:
    return {law: Repair(_erlang(_mean(law), order)) for law in laws}


def _erlang(mean: float, order: int) -> Phases:
    return Phases.in_line([order / mean] * order, [1.0])


@quiet()
def _mean(law: Law) -> float:
    moments = from_law(law).moments
    if not (moments.mean > 0 and moments.variance < np.inf):
        raise UnsolvableError(f"a {law.keyword} repair time in it is not phase-type, and has no finite variance")
    return moments.mean


def refuse_long_repairs(units: Sequence[Unit], laws: Sequence[Law]) -> None:
    fastest = max(_failure_rate(unit) for unit in units)
    if fastest * max(map(_mean, laws)) > _SHORT:
        raise UnsolvableError("a repair time in it is neither phase-type nor short beside the lives")
    for node in (unit.node for unit in units):
        interval = min(node.test.every, node.test.full_every or np.inf) if node.test else np.inf
        if node.repair and node.repair in laws and _mean(node.repair) >= interval:
            raise UnsolvableError("a repair time in it is not phase-type, and outlasts the interval between tests")


def _failure_rate(unit: Unit) -> float:
    own = max((rate for row in unit.life.moves for rate, target in row if target == END), default=0.0)
    return own + unit.load_sharing * len(unit.fellows)


def fixed_times(units: Sequence[Unit], laws: Sequence[Law]) -> Substitutes | None:
    """None unless all are fixed times that wait for no crew.

    A repair that a test begins then ends at an instant of the calendar, exactly. Any other takes some ticks of one
    Poisson clock, so that those which begin together end together. The error is then a series in 1 / ticks.
    """
    times: dict[Law, float] = {law: law.time for law in laws if isinstance(law, Fixed)}
    if len(times) < len(laws) or any(unit.setting.crews and unit.node.repair in times for unit in units):
        return None
    repairs = [{law: Repair(_erlang(time, ticks), time) for law, time in times.items()} for ticks in (1, 2, 3)]
    error = _SERIES_SAFETY * (_PARABOLA - _LINE)[None]
    return Substitutes(repairs, Weights(_PARABOLA, error, _SPREAD, _SETTLED * max(times.values())))


@quiet()
def fitted(laws: Sequence[Law], phases: int) -> Substitutes:
    """Fitted laws give the figures, and Erlang laws of orders 1 and 2 show how much the shape matters to them."""
    from relcalc.lifetimes.markov.fitting import fit

    fits = {law: Repair(found.phases) for law in laws if (found := fit(law, 0.0, phases))}
    repairs = [erlang(laws, 1), erlang(laws, 2), fits]
    share = max(_misfit(law, [each[law].phases for each in repairs]) for law in laws)
    return Substitutes(repairs, Weights(np.array([0.0, 0.0, 1.0]), _FIT_SAFETY * share * _SPREAD, 0 * _SPREAD, 0.0))


def _misfit(law: Law, orders: Sequence[Phases]) -> float:
    """The distance of the last of `orders` from the law, over its distance from the farther of the others."""
    times = Times.of(_mean(law) * _GRID)
    curves = np.array([absorption(*each.chain()).at(times).survival for each in orders])
    missed, spread = _distances(from_law(law).at(times).survival, curves[2]), _distances(curves[:2], curves[2])
    return float((missed / spread.max(axis=1)).max())


def _distances(survival: Array, other: Array) -> Array:
    """In the survival at any one time, the second moment, and the mean of the shortest of several."""
    widths, gap = np.gradient(_GRID), survival - other
    shortest = [np.abs(survival**count - other**count) @ widths for count in _TOGETHER]
    return np.array([np.abs(gap).max(axis=-1), np.abs(gap @ (_GRID * widths)), *shortest])
