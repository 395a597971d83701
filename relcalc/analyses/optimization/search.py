"""A search for good designs, which proves nothing.

One continuous range is scanned and then narrowed by golden sections. Larger spaces go to differential evolution
(Storn and Price), whose best is then improved by small moves and by sequential quadratic programming.
"""

import math
import sys
import warnings
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from relcalc.analyses.optimization.trials import ACCURACY, SMALL_STEPS, Point, Trial, Trials
from relcalc.model.design import Axis
from relcalc.numerics.arrays import Array

_SCAN = 24  # intervals in the first pass over a continuous range
_NARROWEST = 1e-10  # share of a range at which golden sections stop
_LINE_SEARCH = 70  # designs that those two take
_GOLDEN = (3 - math.sqrt(5)) / 2
_WIDE = 20  # a positive range whose ends are further apart than this ratio is searched in its logarithm
_POPULATION = range(20, 100)  # ten for each parameter, within these bounds
_PATIENCE = 20  # generations without gain, after which evolution stops
_NOTABLE_GAIN = 1e-4  # relative; the local steps find the rest sooner
_SMOOTH_PATIENCE, _SMOOTH_GAIN = 6, 1e-2  # where all ranges are continuous, evolution need only find the right valley
_DIFFERENCE = 1e-6  # share of a range for a numerical derivative: figures good to 1e-12 leave it six digits


def search(trials: Trials) -> None:
    axes = list(trials.problem.axes.values())
    ranges = [index for index, axis in enumerate(axes) if axis.continuous]
    starts = [axis.values[:1] if axis.continuous else axis.values for axis in axes]
    lines = math.prod(map(len, starts)) * _LINE_SEARCH * SMALL_STEPS
    if len(ranges) == 1 and lines <= max(trials.steps_left, _LINE_SEARCH * SMALL_STEPS):
        trials.expect(lines)
        for start in product(*starts):
            _along(trials, trials.screened(start), ranges[0])
        return
    trials.expect(trials.steps_left)
    _evolve(trials, axes)
    while True:
        before = _leader(trials)
        if len(ranges) > 1 and before.is_feasible:
            _descend(trials, before, ranges)
        for index in ranges:
            _along(trials, _leader(trials), index)
        _climb(trials, axes, ranges)
        if not _gained(_leader(trials), before, ACCURACY):
            return


def value_at(axis: Axis, share: float) -> float:
    """The value at this share of the way along an axis."""
    low, high = axis.values[0], axis.values[-1]
    if not axis.continuous:
        return axis.values[min(int(share * len(axis.values)), len(axis.values) - 1)]
    if not 0 < share < 1:
        return low if share <= 0 else high
    return low * (high / low) ** share if 0 < _WIDE * low < high else low + share * (high - low)


def share_of(axis: Axis, value: float) -> float:
    low, high = axis.values[0], axis.values[-1]
    if not axis.continuous:
        return (bisect_left(axis.values, value) + 0.5) / len(axis.values)
    return math.log(value / low) / math.log(high / low) if 0 < _WIDE * low < high else (value - low) / (high - low)


def moved(point: Point, index: int, value: float) -> Point:
    return (*point[:index], value, *point[index + 1 :])


def _leader(trials: Trials) -> Trial:
    return trials.best or min(trials.values(), key=lambda trial: trial.rank)


def _gained(now: Trial, before: Trial, share: float) -> bool:
    new, old = (trial.rank[1 if before.is_feasible else 0] for trial in (now, before))
    return now.is_feasible > before.is_feasible or (new < old and not math.isclose(new, old, rel_tol=share))


def _along(trials: Trials, start: Trial, index: int) -> None:
    """Ranks order infeasible designs too, so the sections close in on a minimum and on a requirement's edge alike."""
    axis = list(trials.problem.axes.values())[index]
    own = share_of(axis, start.point[index])

    def at(share: float) -> Trial:
        return trials.tried(start.point if share == own else moved(start.point, index, value_at(axis, share)))

    shares = sorted({own, *(step / _SCAN for step in range(_SCAN + 1))})
    best = min(range(len(shares)), key=lambda place: at(shares[place]).rank)
    low, middle, high = shares[max(best - 1, 0)], shares[best], shares[min(best + 1, len(shares) - 1)]
    while high - low > _NARROWEST and at(middle).refusal is None and not _is_flat([at(low), at(middle), at(high)]):
        rightwards = high - middle > middle - low
        probe = middle + _GOLDEN * ((high if rightwards else low) - middle)
        if at(probe).rank < at(middle).rank:
            low, middle, high = (middle, probe, high) if rightwards else (low, probe, middle)
        else:
            low, high = (low, probe) if rightwards else (probe, high)


def _is_flat(three: Sequence[Trial]) -> bool:
    """Whether the scores are the same within their errors, so that narrowing would only follow noise."""
    scores = [trial.rank[1] for trial in three]
    noise = max(trial.error or 0.0 for trial in three) + _NARROWEST * abs(min(scores))
    return all(trial.is_feasible for trial in three) and not max(scores) - min(scores) > noise


def _evolve(trials: Trials, axes: Sequence[Axis]) -> None:
    from scipy.optimize import NonlinearConstraint, differential_evolution
    from scipy.stats import qmc

    def rank(shares: Array) -> Array:
        trial = trials.tried(tuple(value_at(axis, float(share)) for axis, share in zip(axes, shares, strict=True)))
        return np.nan_to_num(trial.rank, posinf=sys.float_info.max**0.25, neginf=-(sys.float_info.max**0.25))

    leaders: list[Trial] = []
    is_smooth = all(axis.continuous for axis in axes)
    patience, gain = (_SMOOTH_PATIENCE, _SMOOTH_GAIN) if is_smooth else (_PATIENCE, _NOTABLE_GAIN)

    def has_stalled(*_: object, **__: object) -> bool:
        leaders.append(_leader(trials))
        return len(leaders) > patience and not _gained(leaders[-1], leaders[-1 - patience], gain)

    size = min(max(10 * len(axes), _POPULATION.start), _POPULATION.stop)
    seed = trials.evaluator.sampling.seed
    population = qmc.LatinHypercube(len(axes), seed=seed).random(size)
    population[:2] = [[0.0], [1.0]]
    if trials.best is not None:
        population[2] = [share_of(axis, value) for axis, value in zip(axes, trials.best.point, strict=True)]
    differential_evolution(
        lambda shares: rank(shares)[1],
        [(0, 1)] * len(axes),
        constraints=NonlinearConstraint(lambda shares: rank(shares)[0], -np.inf, 0),
        init=population,
        maxiter=max(1, int(trials.steps_left / 2 / SMALL_STEPS / size)),  # half of the budget is left for the rest
        callback=has_stalled,
        tol=0,
        polish=False,
        seed=seed,
    )


def _climb(trials: Trials, axes: Sequence[Axis], ranges: Sequence[int]) -> None:
    """Step to a better neighbour for as long as there is one."""
    while True:
        here = _leader(trials)
        if not any(trials.tried(point).rank < here.rank for point in _neighbours(here.point, axes)):
            break
    if ranges:  # a step may pay only once the ranges have followed it
        for point in steps(here.point, axes):
            _along(trials, trials.tried(point), ranges[0])


def steps(point: Point, axes: Sequence[Axis], length: int = 1) -> Iterator[Point]:
    """The designs so many values away along one discrete axis."""
    for index, axis in enumerate(axes):
        place = -math.inf if axis.continuous else bisect_left(axis.values, point[index])
        for other in (place - length, place + length):
            if 0 <= other < len(axis.values):
                yield moved(point, index, axis.values[int(other)])


def _neighbours(point: Point, axes: Sequence[Axis]) -> Iterator[Point]:
    """Along one axis by any power of two, then by one step along each of two."""
    for power in reversed(range(max(len(axis.values) for axis in axes).bit_length())):
        yield from steps(point, axes, 2**power)
    for first, second in combinations(steps(point, axes), 2):
        yield tuple(own if own != was else other for own, other, was in zip(first, second, point, strict=True))


def _descend(trials: Trials, start: Trial, ranges: Sequence[int]) -> None:
    """Follow the edges of the requirements, along which no single range can move."""
    from scipy.optimize import minimize

    axes = list(trials.problem.axes.values())

    def at(shares: Array) -> Trial:
        values = {index: value_at(axes[index], float(share)) for index, share in zip(ranges, shares, strict=True)}
        return trials.solved(tuple(values.get(index, value) for index, value in enumerate(start.point)))

    def gaps(trial: Trial) -> Array:
        found = [np.nan if each is None or each.margin is None else each.margin for each in trial.verdicts]
        return np.nan_to_num(found or np.full(len(start.verdicts), np.nan), nan=-1.0, posinf=1.0, neginf=-1.0)

    first = np.array([share_of(axes[index], start.point[index]) for index in ranges])
    nearby = [at(first + np.where(first < 0.5, 0.01, -0.01) * direction) for direction in np.eye(len(ranges))]
    unit = max((abs(each.rank[1] - start.rank[1]) for each in nearby if math.isfinite(each.rank[1])), default=0.0)
    if not 0 < unit < math.inf:
        return
    units = np.abs([gaps(each) - gaps(start) for each in nearby]).max(axis=0, initial=sys.float_info.min**0.5)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it may step past a bound by a rounding error, which `value_at` undoes
        last = minimize(
            lambda shares: min((at(shares).rank[1] - start.rank[1]) / unit, 1e6),
            first,
            method="SLSQP",
            jac="3-point",
            bounds=[(0, 1)] * len(ranges),
            constraints=[{"type": "ineq", "fun": lambda x: gaps(at(x)) / units - _DIFFERENCE}] * bool(start.verdicts),
            options={"finite_diff_rel_step": _DIFFERENCE, "ftol": _NARROWEST, "maxiter": 50},
        ).x
    for back in (0, *np.logspace(-8, -1, 8)):  # it may end just outside
        if at(last + back * (first - last)).is_feasible:
            break
