"""Adaptive quadrature of positive integrands over a `Domain`, each integral to its own relative accuracy."""

from collections.abc import Callable

import numpy as np

from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.quadrature.domain import RULE, Domain, Panels, by_panel
from relcalc.numerics.quadrature.tolerance import slack
from relcalc.numerics.times import Times

TOLERANCE = 2e-12
MAX_ROUNDS = 16
_BLOCK = 400  # panels at a time: few enough to stay in the processor's cache
_MAX_PANELS = 300  # for one t, beyond the first ones


def allowance(total: Array) -> Array:
    """The absolute error allowed in an integral."""
    return TOLERANCE * slack(total) * total + TINY


def without_poles(values: Array) -> Array:
    """Where two breaks all but coincide, rounding can put a node of next to no weight right on a pole."""
    return values if np.isfinite(values.sum()) else np.where(np.isfinite(values), values, 0.0)


def integrate(
    domain: Domain, integrand: Callable[[Times, Times, Array], Array], known: Array, used: list[Panels] | None = None
) -> tuple[Array, Array]:
    """Rows of `known` plus the integrals, and their absolute errors. `integrand(x, y, dx)` gives a row for each.

    The panels of the final quadrature are added to `used`.
    """
    total, error, panels = known.copy(), np.zeros_like(known), domain.panels
    room = panels.half.size + _MAX_PANELS * domain.size
    for remaining in reversed(range(MAX_ROUNDS)):
        if not panels.half.size:
            break
        values, errors = np.empty((2, len(known), panels.half.size))
        for start in range(0, panels.half.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            rows = by_panel(without_poles(integrand(*domain.nodes(panels.take(block)))))
            values[:, block], errors[:, block] = RULE.integrate(rows, np.isinf(panels.high[block]))
        allowed = allowance(total + domain.totals(panels, values))
        excess = (errors / allowed[:, domain.halves.target[panels.half]]).max(axis=0)
        room -= panels.half.size
        rough = (excess > 1) & (remaining > 0) & (room > 0)
        total += domain.totals(panels.take(~rough), values[:, ~rough])
        error += domain.totals(panels.take(~rough), errors[:, ~rough])
        if used is not None:
            used.append(panels.take(~rough))
        panels = domain.reachable(panels.take(rough).split(np.where(excess[rough] > 1e7, 3, 2)))
    return total, error
