"""Availability, MTBF and MTTR of a system that goes on failing and being restored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relcalc.analyses.availability.walk import Notes, Walk, cycles_plainly
from relcalc.backends.context import Fit
from relcalc.evaluator import Evaluator
from relcalc.model.node import Node
from relcalc.numerics.arrays import EPSILON, quiet

_RAREST = 1e-290  # failures in a unit of time
_TARGET = 1e-6  # relative, on the smaller of availability and unavailability


class PointAvailability(NamedTuple):
    availability: float
    unavailability: float
    error: float


@dataclass(frozen=True)
class Availability:
    """Errors are absolute. `points` is empty if the values at the times asked for could not be found."""

    availability: float
    unavailability: float
    mtbf: float
    mttr: float
    mean_up_time: float
    availability_error: float
    mtbf_error: float
    mttr_error: float
    points: tuple[PointAvailability, ...]
    statistical: bool
    backends: tuple[str, ...]
    warnings: tuple[str, ...]
    fits: tuple[Fit, ...]


@quiet()
def availability(system: Node, times: Sequence[float], evaluator: Evaluator) -> Availability | None:
    """None when the system may end up down for good, or is sure to end up never failing again."""
    if not _is_restored_for_ever(system):
        return None
    notes = Notes()
    standing = Walk(np.array(times, dtype=np.float64), evaluator, notes).whole(system)
    up, down, frequency, error, frequency_error = standing.long_run()
    if frequency < _RAREST:
        notes.warn(f"The MTBF is over {1 / _RAREST:g}, so it is shown as infinite and the MTTR is left out.")
        mtbf, mttr, mtbf_error, mttr_error = np.inf, np.nan, np.nan, np.nan
    else:
        mtbf, mttr, share = 1 / frequency, down / frequency, frequency_error / frequency + 4 * EPSILON
        mtbf_error, mttr_error = mtbf * share, standing.mttr_error or mttr * share + error * mtbf
    points = () if notes.points_lost else tuple(map(PointAvailability._make, standing.points()))
    if not standing.statistical and not notes.fits:
        _warn_of_rough_points(times, points, notes)
    return Availability(
        *(up, down, mtbf, mttr, up * mtbf, error, mtbf_error, mttr_error),
        points=points,
        statistical=standing.statistical,
        backends=tuple(notes.backends),
        warnings=tuple(notes.warnings),
        fits=tuple(notes.fits),
    )


def _is_restored_for_ever(system: Node) -> bool:
    if cycles_plainly(system):
        return True
    from relcalc.backends.montecarlo.fate import Fate, Fates

    return Fates(best=False)[system] == Fate.CYCLING


def _warn_of_rough_points(times: Sequence[float], points: Sequence[PointAvailability], notes: Notes) -> None:
    for time, (up, down, error) in zip(times, points, strict=False):
        if error > _TARGET * min(up, down) + 1e-200:
            notes.warn(f"The availability at time {time:g} is known only to within {error:.1e}.")
            return
