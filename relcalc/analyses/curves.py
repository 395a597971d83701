"""R, F, density and hazard over the stretch of time in which a system's life is decided."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from relcalc.analyses import readings, result_warnings
from relcalc.analyses.measured_data import contradictions
from relcalc.analyses.results import Point
from relcalc.errors import InputError
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.quantities import units
from relcalc.lifetimes.base import Lifetime
from relcalc.model.system import Model
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.times import Times

_STEPS = 240
_SHARES = np.array([0.001, 0.005, *np.linspace(0.02, 0.98, 49), 0.995])  # of the failures that come after time 0
_MOST_BREAKS = 200
_MOST_MARKS = 25  # more would hide the curve
_CROWDED = 50  # a linear axis cannot show a time that is less than 1 / this of its length
_NARROW = 0.1  # failures within this share of their own time would look like a step on an axis from 0
_JUST_BEFORE = 1 - 1e-12
_FEWEST_SURVIVORS = 100  # for a simulated hazard


class Span(NamedTuple):
    start: float
    end: float
    logarithmic: bool = False


class Band(NamedTuple):
    """The interval of R and of F at each time, over the draws of a model's uncertain inputs."""

    confidence: float
    times: tuple[float, ...]
    reliability: tuple[tuple[float, float], ...]
    unreliability: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Curves:
    """One system's time to first failure. A jump has a point just before it, and one on it."""

    name: str | None
    time_unit: str | None
    span: Span
    points: tuple[Point, ...]
    marks: tuple[float, ...]  # the times that the model or the user asks about
    constant: bool  # nothing fails after time 0
    jumps: bool  # there are point masses after time 0, which the density and the hazard leave out
    statistical: bool
    approximate: bool
    backends: tuple[str, ...]
    warnings: tuple[str, ...]
    band: Band | None = None


def curves(model: Model, evaluator: Evaluator, at: Sequence[float] = (), until: float | None = None) -> Curves:
    return overlay([(replace(model, at=tuple(at) or model.at), evaluator)], until)[0]


@quiet()
def overlay(cases: Sequence[tuple[Model, Evaluator]], until: float | None = None) -> list[Curves]:
    """Several curves over one span, in the time unit of the first model."""
    unit = cases[0][0].time_unit
    sizes = [size_of_unit(model, cases[0][0]) for model, _ in cases]
    subjects = [_Subject(model, evaluator, size) for (model, evaluator), size in zip(cases, sizes, strict=True)]
    span = _span(subjects, until)
    return [subject.sampled(span, unit) for subject in subjects]


def size_of_unit(model: Model, first: Model) -> float:
    if model.time_unit == first.time_unit:
        return 1.0
    if model.time_unit not in units.TIME_UNITS or first.time_unit not in units.TIME_UNITS:
        both = " and ".join(f"{each.file} has {each.time_unit or 'none'}" for each in (first, model))
        raise InputError(f"one picture needs time units that convert to each other, but {both}")
    return float(units.lookup(model.time_unit, first.time_unit)[0])


class _Subject:
    """A solved system. Its times here are in the picture's unit, which `size` converts to."""

    def __init__(self, model: Model, evaluator: Evaluator, size: float) -> None:
        system = evaluator.prepared(model.system)
        self._model, self._size, self._solution = model, size, evaluator.solve(system)
        self._warnings = tuple(result_warnings.below_zero(system, kept=evaluator.method.keeps_negative_times))
        self._warnings += tuple(result_warnings.few(contradictions(system)))
        self.quantiles = size * _quantiles(self._solution.answer)
        self.marks = tuple(size * time for time in model.at if 0 < time < math.inf)

    def sampled(self, span: Span, unit: str | None) -> Curves:
        solution, size = self._solution, self._size
        lifetime = solution.answer
        breaks = size * np.array(sorted(lifetime.breaks, key=lifetime.breaks.__getitem__)[:_MOST_BREAKS])
        even = (np.geomspace if span.logarithmic else np.linspace)(span.start, span.end, _STEPS + 1)
        first_step = even[0] + (even[1] - even[0]) * np.array([0.01, 0.1, 0.3, 0.6])
        marks = [time for time in self.marks if span.start <= time <= span.end] * (len(self.marks) <= _MOST_MARKS)
        extra = [breaks, breaks * _JUST_BEFORE, self.quantiles, np.array(marks), first_step]
        times = np.unique(np.concatenate([even, *extra]))
        times = times[(times >= span.start) & (times <= span.end)]
        points = readings.points(lifetime, (times / size).tolist())
        return Curves(
            self._model.name,
            unit,
            span,
            tuple(self._converted(point, time) for point, time in zip(points, times.tolist(), strict=True)),
            tuple(marks),
            constant=not self.quantiles.size,
            jumps=bool((lifetime.atoms[0] > 0).any()),
            statistical=lifetime.statistical,
            approximate=solution.approximate,
            backends=solution.backends,
            warnings=(*self._model.warnings, *self._warnings, *result_warnings.few(list(solution.warnings), 10)),
        )

    def _converted(self, point: Point, time: float) -> Point:
        survivors = (point.reliability or 0) * (self._solution.answer.samples or math.inf)
        hazard = None if survivors < _FEWEST_SURVIVORS else point.hazard
        return replace(
            point,
            time=time,
            density=point.density and point.density / self._size,
            hazard=hazard and hazard / self._size,
            error=None if self._solution.approximate else point.error,
        )


def _quantiles(lifetime: Lifetime) -> Array:
    """The times that share out the failures after time 0, in order. What never fails is left out."""
    survival, failure, _ = lifetime.at(Times.of([0.0, math.inf]))
    mass = failure[1] - failure[0] if failure[0] < 0.5 else survival[0] - survival[1]
    if not mass > 1e-9 * min(failure[0], survival[0]):
        return np.empty(0)
    times = lifetime.quantiles(failure[0] + _SHARES * mass, survival[1] + (1 - _SHARES) * mass)
    return np.sort(times[np.isfinite(times) & (times > 0)])


def _span(subjects: Sequence[_Subject], until: float | None) -> Span:
    """Nearly all failures, and the times that are asked about unless they come long after."""
    if until is not None:
        return Span(0.0, until)
    lives = [subject.quantiles for subject in subjects if subject.quantiles.size]
    marks = [time for subject in subjects for time in subject.marks]
    if not lives:
        return Span(0.0, max(marks, default=1.0))
    earliest, latest = min(float(times[0]) for times in lives), max(float(times[-1]) for times in lives)
    marks = [time for time in marks if time <= 3 * latest]
    start, end = min([earliest, *marks]), max([latest, *marks])
    medians = [float(np.median(times)) for times in lives]
    if min(*medians, max(marks, default=end)) * _CROWDED < end:
        return Span(max(min([min(medians) / 1000, *(time / 3 for time in marks)]), 1e-300), 2 * end, logarithmic=True)
    if 1e-9 * end < end - start < _NARROW * end:
        return Span(start - 0.15 * (end - start), end + 0.15 * (end - start))
    return Span(0.0, (1.25 if start >= end * (1 - _NARROW) else 1.05) * end)
