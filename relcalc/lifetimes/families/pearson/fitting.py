"""The Pearson distribution that has four given moments, anywhere in the feasible plane."""

import math

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.families.pearson.continuous import Pearson
from relcalc.lifetimes.families.pearson.discrete import PointMasses
from relcalc.lifetimes.families.pearson.equation import Equation, resolution
from relcalc.lifetimes.moments import Moments


def fit(moments: Moments) -> Pearson | PointMasses:
    """The distribution on the whole real line. Moments just past the two-point border count as on it."""
    if not all(map(math.isfinite, moments[:4])):
        raise UnsolvableError("no Pearson distribution has an infinite moment", hint="use --method exact")
    skewness, kurtosis = moments.skewness, moments.kurtosis
    if skewness is None or kurtosis is None or kurtosis * (1 - resolution(moments)) <= skewness * skewness + 1:
        return PointMasses(moments)
    return Pearson(moments, Equation.of(moments))
