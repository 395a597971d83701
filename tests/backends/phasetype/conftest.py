import math
from decimal import Decimal, localcontext

import mpmath
import numpy as np
import pytest
from support import close


class Markov:
    """A small chain written out by hand and solved at 150 digits. `rates` maps (from, to) to a rate; state 0 starts."""

    def __init__(self, rates, down):
        self.states = sorted({state for pair in rates for state in pair})
        self.rates, self.up = rates, [state for state in self.states if state not in down]

    def _generator(self, states):
        matrix = mpmath.zeros(len(states))
        for (source, target), rate in self.rates.items():
            if source in states:
                matrix[states.index(source), states.index(source)] -= rate
                if target in states:
                    matrix[states.index(source), states.index(target)] += rate
        return matrix

    @mpmath.workdps(150)
    def moments(self):
        """The mean and the central moments 2 to 4 of the time to first failure."""
        inverse, column, raw = (-self._generator(self.up)) ** -1, mpmath.ones(len(self.up), 1), [1]
        for order in range(1, 5):
            column = order * inverse * column
            raw.append(column[0])
        central = [sum(mpmath.binomial(k, j) * raw[j] * (-raw[1]) ** (k - j) for j in range(k + 1)) for k in (2, 3, 4)]
        return [float(value) for value in (raw[1], *central)]

    @mpmath.workdps(150)
    def _after(self, states, time):
        """The first row of exp(Q t), by Taylor's series and squaring. Decimals are far quicker at it than mpmath."""
        with localcontext(prec=150):
            generator = np.array([[Decimal(str(rate)) for rate in row] for row in self._generator(states).tolist()])
            halvings = 30 + max(int(math.log2(abs(generator).max() * Decimal(time))), 0)
            step = generator * Decimal(time) / 2**halvings
            matrix = identity = np.eye(len(states), dtype=object)
            for order in range(12, 0, -1):
                matrix = identity + matrix @ step / order
            for _ in range(halvings):
                matrix = matrix @ matrix
            return matrix[0], 1 - matrix[0].sum(), -(matrix[0] @ generator).sum()

    def tails(self, time):
        row, failure, density = self._after(self.up, time)
        return float(row.sum()), float(failure), float(density)

    def unavailability(self, time):
        row = self._after(self.states, time)[0]
        return float(sum(chance for chance, state in zip(row, self.states, strict=True) if state not in self.up))

    @mpmath.workdps(150)
    def long_run(self):
        """The unavailability and the MTBF."""
        matrix, n = self._generator(self.states).T, len(self.states)
        matrix[0, :] = mpmath.ones(1, n)
        chance = dict(zip(self.states, mpmath.lu_solve(matrix, mpmath.eye(n)[:, 0]), strict=True))
        failing = sum(chance[a] * rate for (a, b), rate in self.rates.items() if a in self.up and b not in self.up)
        return float(sum(p for state, p in chance.items() if state not in self.up)), float(1 / failing)

    def check(self, result):
        """That a result has this chain's MTTF, long run, and figures at each of its times."""
        down, mtbf = self.long_run()
        assert (result.mttf, result.unavailability, result.mtbf) == close((self.moments()[0], down, mtbf), 1e-10)
        for point in result.at:
            assert point.unreliability == close(self.tails(point.time)[1], 1e-9)
            assert point.unavailability == close(self.unavailability(point.time), 1e-9)

    @classmethod
    def k_of_n(cls, k, n, failure, repair, crews=None):
        rates = {(j, j + 1): (n - j) * mpmath.mpf(failure) for j in range(n)}
        rates |= {(j, j - 1): min(j, crews or n) * mpmath.mpf(repair) for j in range(1, n + 1)}
        return cls(rates, range(n - k + 1, n + 1))


@pytest.fixture
def markov():
    return Markov
