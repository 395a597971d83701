"""Phase-type lifetimes: the time until a Markov chain reaches a failed state."""

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.markov.absorption import absorption
from relcalc.lifetimes.markov.phases import Phases
from relcalc.model.laws import PhaseType
from relcalc.numerics.markov.chain import TooHardError


def from_phase_type(law: PhaseType) -> Lifetime:
    try:
        return absorption(*Phases.of_matrix(law).chain())
    except TooHardError:
        raise UnsolvableError(f"a phase_type law of {len(law.initial):,} phases is too hard to solve") from None
