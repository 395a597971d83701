"""A life that lasts until a Markov chain leaves its phases."""

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.markov.phase_type import from_phase_type
from relcalc.model import laws


def lifetime(law: laws.PhaseType) -> Lifetime:
    return from_phase_type(law)
