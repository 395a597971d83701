"""Unavailability over the stretch of time in which it settles, which may be far shorter than a life."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relcalc.analyses.curves import Curves, Span, size_of_unit
from relcalc.analyses.results import Point
from relcalc.availability.base import Availability
from relcalc.availability.component import life
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import is_restored_for_ever
from relcalc.model.system import Model
from relcalc.numerics.arrays import Array, quiet

_STEPS, _SIMULATED_STEPS = 480, 24
_CYCLES = 5  # of the slowest component, or of the rarest test, are drawn at most
_VISIBLE = 0.01  # a smaller change, as a share of the highest value, does not show
_FAR = 30  # a time that is asked about is left off an axis that it would stretch by more than this
_MOST_BREAKS = 600
_BESIDE = 1 + np.array([-1e-9, 1e-9])  # both sides of a jump


@quiet()
def availability_overlay(cases: Sequence[tuple[Model, Evaluator]], until: float | None = None) -> list[Curves]:
    """A curve for each case, in the first model's time unit. One that is not restored for ever has no points."""
    first = cases[0][0]
    subjects = [_Subject(model, evaluator, size_of_unit(model, first)) for model, evaluator in cases]
    settled = max(subject.settled for subject in subjects)
    marks = [time for subject in subjects for time in subject.marks if time <= _FAR * settled]
    span = Span(0.0, until or max([settled, *(1.05 * time for time in marks)]) or 1.0)
    return [replace(subject.sampled(span), time_unit=first.time_unit) for subject in subjects]


class _Subject:
    """Its times are in the picture's unit, which `size` converts to."""

    def __init__(self, model: Model, evaluator: Evaluator, size: float) -> None:
        self._size, self.settled = size, 0.0
        self._answer: Availability | None = None
        self.marks = tuple(size * time for time in model.at if 0 < time < math.inf)
        self._blank = Curves(model.name, None, Span(0.0, 1.0), (), (), False, False, False, False, (), ())
        system = evaluator.prepared(model.system)
        if not is_restored_for_ever(system):
            return
        try:
            self._answer, _, backends, warnings, _, approximate = evaluator.availability(system, over_time=True)
            self.settled = size * _settled(system, self._answer)
        except UnsolvableError as refusal:
            self._answer, self._blank = None, self._left_out(refusal)
            return
        facts = replace(self._blank, statistical=self._answer.statistical, approximate=approximate)
        self._blank = replace(facts, backends=backends, warnings=warnings)

    def _left_out(self, refusal: UnsolvableError) -> Curves:
        return replace(self._blank, warnings=(f"The unavailability over time is not drawn: {refusal}",))

    def sampled(self, span: Span) -> Curves:
        answer, marks = self._answer, tuple(time for time in self.marks if time <= span.end)
        if answer is None:
            return self._blank
        times = np.union1d(self._size * _times(answer, span.end / self._size), marks)
        try:
            rows = np.transpose([times, *answer.at(times / self._size)]).tolist()
        except UnsolvableError as refusal:
            return self._left_out(refusal)
        points = (
            Point(time, None, None, None, None, error, availability=up, unavailability=down)
            for time, up, down, error in rows
        )
        return replace(self._blank, span=span, points=tuple(points), marks=marks)


def _times(availability: Availability, end: float) -> Array:
    if availability.statistical:
        return np.linspace(0.0, end, _SIMULATED_STEPS + 1)
    try:
        breaks = list(availability.breaks(end))[:_MOST_BREAKS]
    except UnsolvableError:
        breaks = []
    early = np.geomspace(1e-3, 10, 20) * end / _STEPS
    times = np.concatenate([np.linspace(0.0, end, _STEPS + 1), early, np.outer(breaks, _BESIDE).ravel()])
    return np.unique(times[times <= end])


def _settled(system: Node, availability: Availability) -> float:
    """A time by which the unavailability has all but stopped changing, or has shown its pattern."""
    nodes = list(system.walk())
    end = max(node.installed_at for node in nodes) + _CYCLES * max(map(_cycle, nodes))
    if availability.statistical or not 0 < end < math.inf:
        return end if 0 < end < math.inf else 1.0
    times = np.union1d(np.geomspace(1e-9 * end, end, 90), np.linspace(0.0, end, 64))
    down = availability.at(times).down
    moving = np.abs(down - down[-1]) > _VISIBLE * down.max()
    return min(2 * float(times[moving].max(initial=0.0)), end) or end


def _cycle(node: Node) -> float:
    """The mean time from one renewal of the node to the next; 0 if it has none of its own."""
    if node.test:
        return node.test.every if not node.test.full_every else max(node.test.every, node.test.full_every / 2)
    if node.replacement and (period := node.replacement.every or node.replacement.at_age):
        return period
    try:
        means = [life(law).moments.mean for law in (node.body, node.repair) if isinstance(law, Law)]
    except UnsolvableError:  # a part that is known only by its availability
        return 0.0
    return sum(mean for mean in means if mean < math.inf)
