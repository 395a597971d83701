"""Errors by brackets: a stage is monotone, so bounds on its inputs are carried to bounds on its output.

A derivative would not do here. At a high order an error can be carried far from the true value and come to rest there.
"""

import numpy as np

from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Estimate, Tails


def nudged(tails: Estimate, sign: float | Array, slack: float = 0.0) -> Tails:
    """The tails, with F moved by sign × (its error + slack × the smaller tail)."""
    shift = np.clip(sign * (tails.error + slack * tails.smaller), -tails.failure, tails.survival)
    return Tails(tails.survival - shift, tails.failure + shift, np.zeros_like(shift))


def widest(rows: Tails) -> Estimate:
    """From three runs of equal length (as given, low and high): the first, with its error."""
    survival, failure = rows.survival.reshape(3, -1), rows.failure.reshape(3, -1)
    smaller = np.where(failure[0] < 0.5, failure, survival)
    return Estimate(survival[0], failure[0], np.abs(smaller - smaller[0]).max(axis=0))
