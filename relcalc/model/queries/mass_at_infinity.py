"""Whether a life can end, and whether it must. Every repair ends."""

import math

from relcalc.model import laws


def may_be_infinite(law: laws.Law) -> bool:
    match law:
        case laws.Exponential(rate):
            return rate == 0
        case laws.Probability(_, success):
            return success > 0
        case laws.Fixed(time):
            return math.isinf(time)
    return False


def may_be_finite(law: laws.Law) -> bool:
    return law.failure > 0 if isinstance(law, laws.Probability) else not may_be_infinite(law)
