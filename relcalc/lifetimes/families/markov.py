"""A state diagram's time to its first down state."""

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.markov.phase_type import from_phase_type
from relcalc.model.state_diagram import StateDiagram


def lifetime(law: StateDiagram) -> Lifetime:
    return from_phase_type(law)
