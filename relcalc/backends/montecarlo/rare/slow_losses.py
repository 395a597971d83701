"""The time to first failure of a system with repair, some of whose components are lost for good only slowly.

Each form of the system is simulated for a hazard of its own. The lost components are never renewed, so their age is the
time, and the forms make a Markov chain with rates that depend on it. That chain is stepped through the whole life.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from relcalc.backends.montecarlo.rare.cumulative_hazards import INSTANT
from relcalc.backends.montecarlo.rare.hazard_curve import HazardCurve
from relcalc.backends.montecarlo.rare.lost_parts import Forms, hazard_of
from relcalc.backends.montecarlo.rare.stretches import CERTAIN, Derived
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.window import Target
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array, quiet

_CELLS_PER_DOUBLING = 12  # of the time; the rates are constant in a cell, which costs about 1e-4 of a figure
_MOST_CELLS = 2000
_STEP_BIAS = 1e-3  # is allowed for that, of each cell's gain
_STEEP = 0.3  # a cell in which the system gains more hazard than this is cut into pieces
_PIECES = 8
_REFINEMENTS = 4
_LEVELS = np.geomspace(1e-6, 50, 150)  # of each component's cumulative hazard, at which a cell ends too
_MOST_GAIN = 1e3  # of one rate in one cell: more would bring the event forward by a thousandth of the cell at most
_GONE = 30.0  # a cumulative hazard after which nothing is left that could matter
_TERMS = 12  # of Taylor's series, beyond the length of the longest path, for a matrix of norm 1/2


@quiet()
def combined(forms: Forms, curves: Sequence[HazardCurve | None], asked: Sequence[float]) -> HazardCurve:
    """From the first failure of each form, or None for one that cannot fail."""
    failing = [(index, curve) for index, curve in enumerate(curves) if curve]
    lag = max((_lag(forms.systems[index], curve) for index, curve in failing), default=0.0)
    times = _grid(forms, [curve for _, curve in failing], [time for time in asked if 0 < time < math.inf], lag)
    for refinement in range(_REFINEMENTS + 1):
        moves = _moves(forms, curves, times)
        gains = _system_gains(moves)
        steep = np.flatnonzero((gains[1:] > _STEEP) & (np.cumsum(gains)[:-1] < _GONE))
        if not steep.size or refinement == _REFINEMENTS:
            break
        times = np.union1d(times, np.linspace(times[steep], times[steep + 1], _PIECES + 1))
    shifts = np.zeros((len(failing), len(times)))
    for row, (index, curve) in enumerate(failing):
        (values, _, errors), raised = curve.cumulative(times), moves.copy()
        raised[:, index, -1] += _gains(values + np.minimum(errors, values)) - _gains(values)
        shifts[row] = _system_gains(raised) - gains
    # The cumulative hazard may belong to a time that is earlier or later by the lag.
    total = np.cumsum(gains)
    biases = np.diff(np.interp(times + lag * (times > 0), times, total) - total, prepend=0.0) + _STEP_BIAS * gains
    last = min(max(int(np.searchsorted(total, _GONE)), 2) + 1, int(np.flatnonzero(gains)[-1]))
    samples = max((curve.samples for _, curve in failing), default=0)
    stretches = [
        Derived(times[own], gains[own], shifts[:, own], bias, samples)
        for own, bias in ((slice(last), biases[:last]), (slice(last, last + 1), np.abs(biases[last : last + 1])))
    ]
    return HazardCurve(stretches, settled=True, has_mass_at_infinity=False, period=0.0)


def _moves(forms: Forms, curves: Sequence[HazardCurve | None], times: Array) -> Array:
    """The cumulative hazard of each move between forms, in each cell. The last state is the system's failure."""
    moves = np.zeros((len(times), len(curves) + 1, len(curves) + 1))
    for part, copies, source, target in forms.losses:
        moves[:, source, -1 if target is None else target] += copies * _gains(_borne(part)(times))
    for index, curve in enumerate(curves):
        if curve:
            moves[:, index, -1] += _gains(curve.cumulative(times)[0])
    return moves


def _lag(system: Node, curve: HazardCurve) -> float:
    """How far off the time of a failure may be, since the chain takes no account of the state of the repaired parts.

    They may be down already when a component is lost, and if they fail often it matters how old they are.
    """
    scales, mean = time_scales_of(system), curve.moments.mean
    memory = min(scales.memory(Target.FIRST_FAILURE), mean)
    return min(scales.longest_outage + memory * memory / mean, mean) if mean else 0.0


def _borne(part: Node) -> Callable[[Array], Array]:
    """The cumulative hazard of a component from time 0 on, with its `age`."""
    hazard = hazard_of(part)
    assert hazard is not None
    before = hazard.at(np.array([part.age])) if part.age else 0.0
    return lambda times: hazard.at(part.age + np.maximum(times, INSTANT)) - before


def _grid(forms: Forms, curves: list[HazardCurve], asked: list[float], lag: float) -> Array:
    """From 0 until every form has surely ended."""
    marks = [np.array([curve.end / 64, curve.end + 2 * _GONE * curve.moments.mean]) for curve in curves]
    for part in {loss.part for loss in forms.losses}:
        hazard = hazard_of(part)
        assert hazard is not None
        levels = _LEVELS + (hazard.at(np.array([part.age])) if part.age else 0.0)
        times = hazard.time_of(levels) - part.age
        # A fixed life ends in a cell of its own, and the cells after it widen little by little.
        marks += [times, times[:1] * (1 - 1e-6), times[-1:] * (1 + np.geomspace(1e-6, 0.1, 60))]
    known = np.concatenate([*marks, asked])
    known = known[(known > 1e10 * INSTANT) & (known < np.inf)]
    first, last = min(known.min(), lag or math.inf) / 16, 2 * known.max()
    cells = min(math.ceil(_CELLS_PER_DOUBLING * math.log2(last / first)), _MOST_CELLS)
    return np.unique(np.concatenate([[0.0], known, np.geomspace(first, last, cells)]))


def _gains(cumulative: Array) -> Array:
    return np.clip(np.nan_to_num(np.diff(cumulative, prepend=0.0), nan=_MOST_GAIN), 0.0, _MOST_GAIN)


def _system_gains(moves: Array) -> Array:
    """The system's cumulative hazard in each cell, from that of each move between its forms."""
    chances, gains = np.eye(moves.shape[1] - 1)[0], np.zeros(len(moves))
    for cell, step in enumerate(_exponentials(moves)):
        after = chances @ step[:-1]
        survival = after[:-1].sum()
        gains[cell] = math.log1p(after[-1] / max(survival, 1 - CERTAIN))
        chances = after[:-1] / survival if survival else chances
    return gains


def _exponentials(moves: Array) -> Array:
    """Of each generator with these rates. No term is negative, so the smallest chances keep their digits."""
    size, leaving = moves.shape[1], moves.sum(axis=2)
    fastest = leaving.max(axis=1)
    halvings = np.ceil(np.log2(np.maximum(2 * fastest, 1.0)))
    scale = 2.0**-halvings
    shifted = (moves + (fastest[:, None] - leaving)[:, :, None] * np.eye(size)) * scale[:, None, None]
    found = np.broadcast_to(np.eye(size), moves.shape)
    for term in range(size + _TERMS, 0, -1):
        found = np.eye(size) + shifted @ found / term
    found = found * np.exp(-fastest * scale)[:, None, None]
    for done in range(int(halvings.max())):
        own = halvings > done
        found[own] = found[own] @ found[own]
    return np.asarray(found)
