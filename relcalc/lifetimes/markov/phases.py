"""A phase-type law as lists of phases and moves."""

from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from relcalc import limits
from relcalc.model import laws
from relcalc.model.state_diagram import StateDiagram
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.markov.chain import Chain, sums

END = -1

Weighted = tuple[tuple[float, int], ...]


class Phases(NamedTuple):
    """Chances of starting in a phase or at the END, and for each phase its rates to others or to the END."""

    start: Weighted
    moves: tuple[Weighted, ...]

    @classmethod
    def of(cls, law: laws.Law) -> Self | None:
        """None when the law is not phase-type, or says more than when a life ends."""
        match law:
            case laws.Exponential(rate):
                return cls.in_line([rate], [1.0])
            case laws.Weibull(1, scale, 0):
                return cls.in_line([1 / scale], [1.0])
            case laws.Gamma(shape, rate) if shape == int(shape) and shape <= limits.CHAIN_STATES:
                return cls.in_line([rate] * int(shape), [1.0])
            case laws.Probability(failure, success):
                return cls(_positive([(success, 0), (failure, END)]), ((),))
            case laws.Fixed(0):
                return cls(((1.0, END),), ())
            case laws.PhaseType():
                return cls.of_matrix(law)
            case StateDiagram() if not law.restores_itself:
                return cls.of_diagram(law)
        return None

    @classmethod
    def in_line(cls, rates: list[float], entries: list[float]) -> Self:
        """Phases that are passed one after another, entered at each with the given chance."""
        ahead = [*range(1, len(rates)), END]
        moves = tuple(_positive([move]) for move in zip(rates, ahead, strict=True))
        return cls(_positive([(chance, phase) for phase, chance in enumerate(entries)]), moves)

    @classmethod
    def of_matrix(cls, law: laws.PhaseType) -> Self:
        def listed(row: tuple[float, ...], total: int) -> Weighted:
            # Summed in decimals, as written: 1.000001 - 1 in floats would have only ten right digits.
            rest = float(total - sum(Fraction(repr(float(value))) for value in row if value))
            rounding = rest <= 4 * EPSILON * max(map(abs, row))
            return _positive([*zip(row, range(len(row)), strict=True), (0.0 if rounding else rest, END)])

        return cls(listed(law.initial, 1), tuple(listed(row, 0) for row in law.generator))

    @classmethod
    def of_diagram(cls, diagram: StateDiagram) -> Self:
        """Until it first enters a down state."""
        working = [state for state in range(len(diagram.states)) if state not in diagram.down]
        phase = {state: index for index, state in enumerate(working)}
        moves: list[list[tuple[float, int]]] = [[] for _ in working]
        for source, target, rate in diagram.transitions:
            if source in phase:
                moves[phase[source]].append((rate, phase.get(target, END)))
        return cls(((1.0, phase.get(diagram.initial, END)),), tuple(map(_positive, moves)))

    @property
    def may_take_no_time(self) -> bool:
        return any(phase == END for _, phase in self.start)

    def chain(self) -> tuple[Chain, Array]:
        """The chain, whose last state is the END, and its start."""
        size = len(self.moves) + 1
        moves = np.array([(at, to % size, rate) for at, row in enumerate(self.moves) for rate, to in row]).reshape(
            -1, 3
        )
        source, target = moves[:, :2].T.astype(np.intp)
        chances, phases = zip(*self.start, strict=True)
        return Chain(size, source, target, moves[:, 2]), sums(np.array(phases) % size, np.array(chances), size)


def _positive(entries: list[tuple[float, int]]) -> Weighted:
    return tuple(entry for entry in entries if entry[0] > 0)
