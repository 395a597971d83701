"""A life known by four moments: the Pearson distribution that has them."""

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.pearson.fitting import fit
from relcalc.lifetimes.moments import Moments
from relcalc.model import laws


def lifetime(law: laws.FourMoments) -> Lifetime:
    return fit(Moments.closed_form(law.mean, law.variance, law.skewness, law.kurtosis))
