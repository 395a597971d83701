"""Random numbers, and the meter of the work done with them.

Work is counted and never timed, so that what is refused, and how many histories are run, is the same everywhere.
One unit is about the cost of one random number.
"""

import numpy as np

CALL = 150  # the work of one call into NumPy, whatever the size of its arrays


class OverBudgetError(Exception):
    """The allowance of work is used up."""


class Source:
    """One independent stream of random numbers, with an allowance of work."""

    def __init__(self, seed: np.random.SeedSequence, allowance: float) -> None:
        self.random = np.random.Generator(np.random.SFC64(seed))
        self.allowance = allowance
        self.ceiling = allowance  # work that is sure to end within this may raise the allowance
        self.bulk = 0.0  # the work that grows with the number of histories
        self.overhead = 0.0  # the work that does not

    @property
    def spent(self) -> float:
        return self.bulk + self.overhead

    def spend(self, work: float, calls: float = 1) -> None:
        self.bulk += work
        self.overhead += CALL * calls
        if self.bulk + self.overhead > self.allowance:
            raise OverBudgetError
