"""Phase-type lifetimes: the time until a Markov chain reaches a failed state."""

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.markov.absorption import absorption
from relcalc.lifetimes.markov.phases import Phases
from relcalc.model.laws import PhaseType
from relcalc.model.state_diagram import StateDiagram
from relcalc.numerics.markov.chain import TooHardError


def from_phase_type(law: PhaseType | StateDiagram) -> Lifetime:
    phases = Phases.of_matrix(law) if isinstance(law, PhaseType) else Phases.of_diagram(law)
    try:
        return absorption(*phases.chain())
    except TooHardError:
        raise UnsolvableError(f"a {law.keyword} law of {len(phases.moves):,} phases is too hard to solve") from None
