"""The multiple-choice knapsack problem: one option from each list, at the least cost, within limits on other sums."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import Array, Indices

Choice = tuple[int, ...]

_SECONDS = 60  # for one integer program
_SCALE = 1e6  # of the costs in play, against the solver's absolute gap of 1e-6
_RESCALE = 1e-3  # an optimum below this share of the costs in play is found again on its own scale
_SLACK = 1e-9  # relative, by which each limit is eased, so that rounding shuts out no choice


class Solved(NamedTuple):
    choice: Choice | None  # None if there is no choice within the limits, or none was found in time
    proved: bool


def choose(lists: Sequence[Array], limits: Array, excluded: Sequence[Choice] = ()) -> Solved:
    """Each list has a row for each option: its cost, then its amount of each limited sum; or NaN to leave it out.

    The choice may be over a limit by a rounding error. The caller checks it, and if need be excludes it.
    """
    if any(np.isnan(options).all() for options in lists):
        return Solved(None, proved=True)
    least = np.array([np.nanmin(options, axis=0) for options in lists])
    room = limits - least[:, 1:].sum(axis=0) + _SLACK * (np.abs(limits) + np.abs(least[:, 1:]).sum(axis=0))
    excess = [options - smallest for options, smallest in zip(lists, least, strict=True)]
    kept = [np.flatnonzero((options <= [np.inf, *room]).all(axis=1)) for options in excess]
    if not excluded:  # an option that an excluded one dominates may be the next best
        kept = [rows[_undominated(options[rows])] for options, rows in zip(excess, kept, strict=True)]
    if not all(rows.size for rows in kept):
        return Solved(None, proved=True)
    while True:
        dearest = max(options[rows, 0].max() for options, rows in zip(excess, kept, strict=True))
        solved = _by_integer_program(excess, kept, room, dearest, excluded)
        if solved.choice is None or not solved.proved:
            return solved
        cost = sum(options[row, 0] for options, row in zip(excess, solved.choice, strict=True))
        if not 0 < cost < _RESCALE * dearest:
            return solved
        kept = [rows[options[rows, 0] <= cost] for options, rows in zip(excess, kept, strict=True)]


def _undominated(options: Array) -> Indices:
    """The options that no other equals or betters in every column."""
    rest, kept = np.lexsort(options.T[::-1]), []
    while rest.size:
        kept.append(rest[0])
        rest = rest[(options[rest] < options[rest[0]]).any(axis=1)]
    return np.array(kept, dtype=np.intp)


def _by_integer_program(
    excess: Sequence[Array], kept: Sequence[Indices], room: Array, dearest: float, excluded: Sequence[Choice]
) -> Solved:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    table = np.concatenate([options[rows] for options, rows in zip(excess, kept, strict=True)])
    owner, row = np.repeat(np.arange(len(kept)), [rows.size for rows in kept]), np.concatenate(kept)
    constraints = [LinearConstraint(csr_array((np.ones(row.size), (owner, np.arange(row.size)))), 1, 1)]
    if (limited := np.isfinite(room) & (room > 0)).any():
        constraints.append(LinearConstraint((table[:, 1:][:, limited] / room[limited]).T, ub=1))
    constraints += [LinearConstraint(1.0 * (np.array(each)[owner] == row), ub=len(kept) - 1) for each in excluded]
    costs = table[:, 0] / (dearest or 1.0) * _SCALE
    options = {"mip_rel_gap": 0, "time_limit": _SECONDS}
    found = milp(costs, integrality=1, bounds=Bounds(0, 1), constraints=constraints, options=options)
    choice = None if found.x is None else tuple(row[found.x > 0.5].tolist())
    return Solved(choice, proved=found.status in (0, 2))  # optimal, or infeasible
