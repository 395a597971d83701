"""Availability, MTBF and MTTR of a system that goes on failing and being restored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relcalc.analyses.availability.walk import Notes, Walk
from relcalc.backends.context import Fit
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClass, LongRunClasses
from relcalc.numerics.arrays import EPSILON, quiet

_RAREST = 1e-290  # failures in a unit of time
_TARGET = 1e-6  # relative, on the smaller of availability and unavailability


class PointAvailability(NamedTuple):
    availability: float
    unavailability: float
    error: float


@dataclass(frozen=True)
class Availability:
    """Errors are absolute. What could not be found is None, or for `points` empty, and a warning says why."""

    availability: float | None
    unavailability: float | None
    mtbf: float | None
    mttr: float | None
    mean_up_time: float | None
    availability_error: float | None
    mtbf_error: float | None
    mttr_error: float | None
    points: tuple[PointAvailability, ...]
    statistical: bool
    approximate: bool
    backends: tuple[str, ...]
    warnings: tuple[str, ...]
    fits: tuple[Fit, ...]


@quiet()
def availability(system: Node, times: Sequence[float], evaluator: Evaluator) -> Availability | None:
    """None when the system may end up down for good, or is sure to end up never failing again."""
    if LongRunClasses(best=False)[system] != LongRunClass.CYCLING:
        return None
    notes = Notes()
    try:
        standing = Walk(np.array(times, dtype=np.float64), evaluator, notes).whole(system)
    except UnsolvableError as refusal:
        if evaluator.method != "auto":
            raise
        evaluator.solve(system)  # the first failure is worth having alone; if that is refused too, nothing is left
        warning = f"Availability, MTBF and MTTR are left out: {refusal.problem.message.rstrip('.')}."
        return Availability(None, None, None, None, None, None, None, None, (), False, False, (), (warning,), ())
    up, down, frequency, error, frequency_error = standing.long_run()
    if frequency < _RAREST:
        notes.warn(f"The MTBF is over {1 / _RAREST:g}, so it is shown as infinite and the MTTR is left out.")
        mtbf, mttr, mtbf_error, mttr_error = np.inf, None, None, None
    else:
        mtbf, mttr, share = 1 / frequency, down / frequency, frequency_error / frequency + 4 * EPSILON
        mtbf_error, mttr_error = mtbf * share, standing.mttr_error or mttr * share + error * mtbf
    points = () if notes.points_lost else tuple(map(PointAvailability._make, standing.points()))
    approximate = notes.approximate or bool(notes.fits)
    if not standing.statistical and not approximate:
        _warn_of_rough_points(times, points, notes)
    return Availability(
        *(up, down, mtbf, mttr, up * mtbf, error, mtbf_error, mttr_error),
        points=points,
        statistical=standing.statistical,
        approximate=approximate,
        backends=tuple(notes.backends),
        warnings=tuple(notes.warnings),
        fits=tuple(notes.fits),
    )


def _warn_of_rough_points(times: Sequence[float], points: Sequence[PointAvailability], notes: Notes) -> None:
    for time, (up, down, error) in zip(times, points, strict=False):
        if error > _TARGET * min(up, down) + 1e-200:
            notes.warn(f"The availability at time {time:g} is known only to within {error:.1e}.")
            return
