"""`not` in the event simulator."""

import numpy as np

from relcalc.backends.montecarlo.events.gates import Gate
from relcalc.backends.montecarlo.events.risks import Risk
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.numerics.arrays import Array, Mask


class NotGate(Gate):
    def holds(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return np.asarray(~flags[0])

    def risk(self, chances: Array, state: State) -> Risk:
        return Risk(1 - chances[0], np.zeros_like(chances))  # a failure of its member never harms it
