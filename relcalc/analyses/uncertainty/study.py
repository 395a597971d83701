"""Draw the uncertain inputs, solve the model for each draw, and sum up."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from relcalc import limits
from relcalc.analyses.curves import Band, Curves
from relcalc.analyses.measures import every_figure
from relcalc.analyses.results import Result
from relcalc.analyses.summary import Question, summarize
from relcalc.analyses.uncertainty import design, interpolation, statistics, surface
from relcalc.analyses.uncertainty.results import (
    COMPLEMENTS,
    InvalidDraws,
    Spread,
    UncertainFigure,
    UncertaintyResult,
    UncertainVerdict,
)
from relcalc.analyses.uncertainty.smoothness import set_times
from relcalc.analyses.uncertainty.solving import MET, MISSED, Batch, Solver
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError, Problem, RelcalcError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.system import Model, Uncertainty
from relcalc.numerics.arrays import Array, Indices, Mask, quiet

_BAND_STRIDE = 3  # the band is found at every third point of a curve
_FEWEST_TO_INTERPOLATE = 128  # draws, below which little would be saved
_UNSETTLED = 0.2  # a relative error of a mean, which then rests on a few extreme draws


@dataclass(frozen=True)
class Study:
    """How to draw. `sampling` gives the seed, the workers and the progress bar, which all serve the draws."""

    draws: int = 1024
    confidence: float = 0.9
    method: str = "auto"
    sampling: Sampling = Sampling()  # noqa: RUF009 (it is frozen)
    requiring: Callable[[Model], Model] | None = None

    def of(self, model: Model, question: Question) -> UncertaintyResult:
        _uncertainty(model)
        evaluator = Evaluator(self.method, replace(self.sampling, progress=None))
        return self.run(model, question, summarize(model, question, evaluator))[0]

    def run(
        self, model: Model, question: Question, nominal: Result, curves: Curves | None = None
    ) -> tuple[UncertaintyResult, Band | None]:
        """`nominal` is the model's result at the mean values, for this question. The band is around `curves`."""
        uncertainty, readings = _uncertainty(model), list(every_figure(nominal))
        fixed = replace(
            question,
            at=tuple(point.time for point in nominal.at),
            percentiles=tuple(each.percent for each in nominal.percentiles),
            reliability=tuple(each.reliability for each in nominal.time_to_reliability),
        )
        times, texts = _band_times(curves), [each.requirement for each in nominal.requirements or ()]
        solver = self._solver(uncertainty, fixed, times)._replace(paths=tuple(each.path for each in readings))
        count = len(readings) + len(texts)
        margins = slice(count + len(texts), count + 2 * len(texts))
        points, valid, values, errors, notes = self._solved(solver, margins.stop + len(times), margins)
        spreads = statistics.spreads(
            values[valid, :count], errors[valid, :count], points[valid], uncertainty.inputs, self.confidence
        )
        figures = [
            UncertainFigure(each.measure, each.argument, each.path, spread)
            for each, spread in zip(readings, spreads, strict=False)
        ]
        verdicts = [
            self._verdict(text, spreads[len(readings) + index], values[:, count + index])
            for index, text in enumerate(texts)
        ]
        result = UncertaintyResult(
            model.name,
            model.time_unit,
            nominal.method,
            tuple(sorted(notes.backends)),
            nominal.mtbf_basis,
            self.draws,
            self.sampling.seed,
            self.confidence,
            uncertainty.inputs,
            tuple(_with_complements(figures)),
            tuple(verdicts),
            tuple(
                InvalidDraws(number, str(problem._replace(hint=None))) for number, problem in notes.refusals.values()
            ),
            (*self._warnings(notes), *_figure_warnings(figures, values[valid])),
        )
        return result, self._band(times, values[valid, margins.stop :])

    def band(self, model: Model, curves: Curves, unit_size: float = 1.0) -> tuple[Band | None, list[str]]:
        """The band alone, and warnings. `unit_size` is the model's time unit in that of the curves."""
        times = _band_times(curves)
        solver = self._solver(_uncertainty(model), None, tuple(time / unit_size for time in times))
        _, valid, values, _, notes = self._solved(solver, len(times))
        return self._band(times, values[valid]), list(self._warnings(notes))

    def _solver(self, uncertainty: Uncertainty, question: Question | None, times: tuple[float, ...]) -> Solver:
        sampling = Sampling(self.sampling.samples, self.sampling.seed)
        return Solver(uncertainty, self.requiring, question, (), times, self.method, sampling)

    def _solved(self, solver: Solver, width: int, margins: slice = slice(0)) -> tuple[Array, Mask, Array, Array, Batch]:
        """The levels of the draws, which draws are valid, a row of values for each, their errors, and remarks."""
        dimensions = sum(each.dimensions for each in solver.uncertainty.inputs)
        if self.draws * (width + dimensions) > limits.DRAWN_NUMBERS:
            most = limits.DRAWN_NUMBERS // (width + dimensions)
            message = f"{self.draws:,} draws of {dimensions:,} inputs and {width:,} figures are too many to keep"
            raise InputError([Problem(message, hint=f"take at most {most:,} draws")])
        # What is wrong even at the medians is wrong with the model. This also prepares the fitted laws for workers.
        middle = solver.uncertainty.redraw(solver.draw([0.5] * dimensions))
        points = design.levels(self.draws, dimensions, self.sampling.seed)
        values, valid, notes = np.full((self.draws, width), np.nan), np.ones(self.draws, bool), Batch()

        def solve(chosen: Indices) -> None:
            remaining = iter(chosen.tolist())
            for batch in solver.batches(points[chosen], self.sampling.workers) if chosen.size else ():
                for row, index in zip(batch.rows, remaining, strict=False):
                    values[index], valid[index] = row or np.nan, row is not None
                notes.absorb(batch)
                if self.sampling.progress:
                    self.sampling.progress(notes.count, self.draws)

        if self.draws < _FEWEST_TO_INTERPOLATE or _moves_set_times(solver, middle, points[0].tolist()):
            solve(np.arange(self.draws))
            errors = np.zeros_like(values)
        elif dimensions == 1:
            errors = interpolation.fill(points[:, 0], values, solve, margins)
        else:
            errors = surface.fill(points, values, solve, margins)
        if 2 * valid.sum() < self.draws:
            _, problem = max(notes.refusals.values(), key=lambda each: each[0])
            message = f"{self.draws - valid.sum():,} of {self.draws:,} draws give no figures: {problem.message}"
            raise InputError([problem._replace(message=message)])
        return points, valid, values, errors, notes

    def _verdict(self, text: str, value: Spread | None, statuses: Array) -> UncertainVerdict:
        """An invalid draw, or one too close to call, counts as not met; it is undecided if those would tip it."""
        met, possible = statuses == MET, statuses != MISSED
        scatter = float(statistics.error_of([run.mean() for run in np.array_split(met, statistics.RUNS)]))
        status: Literal["met", "missed", "undecided"] = "undecided" if possible.mean() >= self.confidence else "missed"
        status = "met" if met.mean() >= self.confidence else status
        return UncertainVerdict(text, value, float(met.mean()), max(scatter, 1 / self.draws), status)

    @quiet()
    def _band(self, times: tuple[float, ...], values: Array) -> Band | None:
        if not times:
            return None
        hazards = statistics.quantiles(values, ((1 - self.confidence) / 2, (1 + self.confidence) / 2)).clip(min=0.0)
        ends = (np.exp(-hazards[::-1]).tolist(), (-np.expm1(-hazards)).tolist())
        return Band(self.confidence, times, *(tuple(zip(low, high, strict=True)) for low, high in ends))

    def _warnings(self, notes: Batch) -> Iterator[str]:
        for count, problem in notes.refusals.values():
            yield (
                f"{count:,} of {self.draws:,} draws are invalid: they are left out of the figures, and meet no "
                f"requirement. The first: {problem._replace(hint=None)}"
            )
        valid = notes.count - sum(count for count, _ in notes.refusals.values())
        for count, problem in notes.warnings.values():
            yield problem.message if count >= valid else f"In some draws: {problem.message}"
        if "montecarlo" in notes.backends:
            yield "The noise of simulated draws widens the intervals a little."
        if (1 - self.confidence) / 2 * self.draws < 2:
            yield f"{self.draws:,} draws are too few to find the ends of an interval with this confidence."


def _uncertainty(model: Model) -> Uncertainty:
    if model.uncertainty is None:
        hint = "give a parameter a distribution, such as {lognormal: {median: 1e-5, error_factor: 3}}, or use fit"
        raise InputError([Problem(f"nothing in {model.file} is uncertain", hint=hint)])
    return model.uncertainty


def _moves_set_times(solver: Solver, middle: Model, levels: list[float]) -> bool:
    """Whether a draw at these levels has other set times than the model at the medians, or is not valid."""
    with suppress(RelcalcError):
        return set_times(solver.uncertainty.redraw(solver.draw(levels)).system) != set_times(middle.system)
    return True


def _band_times(curves: Curves | None) -> tuple[float, ...]:
    if curves is None:
        return ()
    times = [point.time for point in curves.points]
    return tuple(times if curves.jumps else sorted({*times[:8], *times[::_BAND_STRIDE], times[-1], *curves.marks}))


def _with_complements(figures: list[UncertainFigure]) -> Iterator[UncertainFigure]:
    """A chance near 1 is rounded, so its shares are those of its complement."""
    spreads = {(each.measure.name, each.argument): each.spread for each in figures}
    for each in figures:
        other = spreads.get((COMPLEMENTS.get(each.measure.name, ""), each.argument))
        if each.spread and other and other.mean < 0.5:
            each = each._replace(spread=replace(each.spread, shares=other.shares))
        yield each


def _figure_warnings(figures: list[UncertainFigure], values: Array) -> Iterator[str]:
    """Only about the figures that a requirement could name."""
    unsettled, partial = [], []
    for (measure, argument, _, spread), column in zip(figures, values.T, strict=False):
        if spread is not None and measure.error and measure.name not in ("mtbf", "hazard"):
            label = measure.titled(f"{argument:g}" if argument is not None else "")
            unsettled += [label] * (math.isfinite(spread.mean) and spread.error > _UNSETTLED * abs(spread.mean))
            partial += [label] * bool(np.isnan(column).any())
    if unsettled:
        yield f"The mean and shares of {', '.join(unsettled[:8])} are unsettled: draw more, or use the median."
    if partial:
        yield f"Some draws leave {', '.join(partial[:8])} undefined, and are left out there."
