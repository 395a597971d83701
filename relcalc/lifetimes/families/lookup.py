"""The distributions of components: one file for each, and the table that finds it for a law."""

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.families.gamma import Gamma
from relcalc.lifetimes.families.lognormal import Lognormal
from relcalc.lifetimes.families.normal import Normal
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.families.uniform import Uniform
from relcalc.lifetimes.families.weibull import Weibull
from relcalc.lifetimes.moments import Moments
from relcalc.lifetimes.transforms.clamped import clamped
from relcalc.model import laws


def from_law(law: laws.Law) -> Lifetime:
    """The law's distribution, with any mass below zero failed at zero."""
    lifetime = on_whole_line(law)
    return clamped(lifetime) if law.support.below_zero else lifetime


def on_whole_line(law: laws.Law) -> Lifetime:
    match law:
        case laws.Weibull(shape, scale, location):
            return Weibull(shape, scale, location)
        case laws.Exponential(rate):
            return Exponential(rate) if rate > 0 else Probability(0.0, 1.0)
        case laws.Normal(mean, sd):
            return Normal(mean, sd) if sd > 0 else Fixed(mean)
        case laws.Lognormal(mu, sigma):
            return Lognormal(mu, sigma)
        case laws.Gamma(shape, rate):
            return Exponential(rate) if shape == 1 else Gamma(shape, rate)
        case laws.Uniform(low, high):
            return Uniform(low, high) if high > low else Fixed(low)
        case laws.Fixed(time):
            return Fixed(time)
        case laws.Probability(failure, success):
            return Probability(failure, success) if success > 0 else Fixed(0.0)
        case laws.FourMoments(mean, variance, skewness, kurtosis):
            from relcalc.lifetimes.families.pearson.fitting import fit

            return fit(Moments.closed_form(mean, variance, skewness, kurtosis))
        case laws.PhaseType():
            from relcalc.lifetimes.markov.phase_type import from_phase_type

            return from_phase_type(law)
    raise UnsolvableError(f"the exact back end has no formula for the {law.keyword} law")
