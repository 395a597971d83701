"""A phase-type law as lists of phases and moves."""

import math
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from relcalc import limits
from relcalc.model import laws
from relcalc.model.state_diagram import StateDiagram
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.markov.chain import Chain, sums

END = -1
_MOST_LUMPED = 64  # phases; lumping takes a time that grows with their square
_OVER_ROUNDING = 1 + 8 * EPSILON  # on a generator's diagonal, lest a slow exit be rounded away and leave it singular

Weighted = tuple[tuple[float, int], ...]


class Phases(NamedTuple):
    """Chances of starting in a phase or at the END, and for each phase its rates to others or to the END."""

    start: Weighted
    moves: tuple[Weighted, ...]

    @classmethod
    def of(cls, law: laws.Law) -> Self | None:
        """The phases of a law; None if it is not phase-type, or describes more than the end of a life."""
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
        """The phases of a state diagram, up to its first entry into a down state."""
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

    def lumped(self) -> "Phases":
        """The same law, with phases merged if they have the same rates to the END and to every other merged set."""
        if len(self.moves) > _MOST_LUMPED:
            return self
        sets, count = [*[0] * len(self.moves), END], 1  # indexed by phase, and by END too
        while count < len(self.moves):
            kinds: dict[tuple[int, Weighted], int] = {}
            rows = [(sets[phase], _into(row, sets, sets[phase])) for phase, row in enumerate(self.moves)]
            sets = [*(kinds.setdefault(row, len(kinds)) for row in rows), END]
            if len(kinds) == count:
                return Phases(_into(self.start, sets, None), tuple(row for _, row in kinds))
            count = len(kinds)
        return self

    def mean_times_left(self) -> list[float]:
        """From each phase to the END, to a few digits; 0 from a phase that is never reached."""
        chain, start = self.chain()
        reached = np.flatnonzero(chain.distances(start > 0)[:-1] >= 0)
        generator = np.diag(chain.total * _OVER_ROUNDING) - chain.dense()
        times = np.zeros(len(self.moves))
        times[reached] = np.abs(np.linalg.solve(generator[np.ix_(reached, reached)], np.ones(reached.size)))
        return list(map(float, times))

    def chain(self) -> tuple[Chain, Array]:
        """The chain, whose last state is the END, and its start."""
        size = len(self.moves) + 1
        moves = np.array([(at, to % size, rate) for at, row in enumerate(self.moves) for rate, to in row]).reshape(
            -1, 3
        )
        source, target = moves[:, :2].T.astype(np.intp)
        chances, phases = zip(*self.start, strict=True)
        return Chain(size, source, target, moves[:, 2]), sums(np.array(phases) % size, np.array(chances), size)


def _into(row: Weighted, sets: list[int], own: int | None) -> Weighted:
    """The total rate or chance of entering each set of phases, other than the row's own."""
    entered = sorted({sets[phase] for _, phase in row if sets[phase] != own})
    return tuple((math.fsum(weight for weight, phase in row if sets[phase] == each), each) for each in entered)


def _positive(entries: list[tuple[float, int]]) -> Weighted:
    return tuple(entry for entry in entries if entry[0] > 0)
