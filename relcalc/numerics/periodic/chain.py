"""A small Markov chain whose probability is also moved by a matrix at each instant of a calendar.

No matrix has a negative entry and nothing is subtracted, so every probability is right to its own last digits. Late
times come from squaring the matrix of one cycle.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial, reduce
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import EPSILON, Array, Indices
from relcalc.numerics.markov.squaring import stochastic
from relcalc.numerics.periodic.calendar import Recurrence, cycle_of, distinct, locate
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.times import Times, snapped

_TERMS = 20  # of a series for at most half a jump on average, beyond the jumps that lead to the farthest state
_SAME = 64 * EPSILON
_NEAR_CYCLE = 6000  # instants in a cycle that is not exact
_ENTRIES = 1 << 21  # of a temporary array


class Event(NamedTuple):
    when: Recurrence
    matrix: Array  # from the state before it to the state after it


class _Powers:
    """The powers of a stochastic matrix, put together from its repeated squares."""

    def __init__(self, matrix: Array) -> None:
        self._squares, self._settled = [stochastic(matrix)], False

    def applied(self, exponents: Array, rows: Array, *, transposed: bool = False) -> Array:
        """rows[i] @ matrix^exponents[i], in place. An exponent may be infinite."""
        largest = float(exponents.max(initial=0.0))
        while not self._settled and 2.0 ** len(self._squares) <= largest:
            last = self._squares[-1]
            self._squares.append(stochastic(last @ last))
            self._settled = len(self._squares) > 1000 or bool((np.abs(self._squares[-1] - last) <= _SAME * last).all())
        left = np.where(exponents < 2.0 ** len(self._squares), exponents, 2.0 ** (len(self._squares) - 1))
        halves = np.floor(left * 0.5 ** np.arange(len(self._squares) + 1)[:, None])
        digits = halves[:-1] != 2 * halves[1:]
        for level in np.flatnonzero(digits.any(axis=1)):
            square, which = self._squares[level], digits[level].nonzero()[0]
            moved = rows.take(which, axis=0).reshape(-1, len(square)) @ (square.T if transposed else square)
            rows[which] = moved.reshape(-1, *rows.shape[1:])
        return rows


class PeriodicChain:
    """`rates` has a zero diagonal. Events at one instant act in their order. `readings` has a row for each figure."""

    def __init__(self, rates: Array, start: Array, events: Sequence[Event], readings: Array) -> None:
        size, self.recurrences = start.size, tuple(dict.fromkeys(event.when for event in events))
        most = min(limits.CALENDAR_INSTANTS, limits.CALENDAR_ENTRIES / size**2, limits.CHAIN_WORK / 2 / size**3)
        self.cycle = cycle = cycle_of(self.recurrences, most)
        if cycle.error:
            self.cycle = cycle = cycle_of(self.recurrences, min(most, _NEAR_CYCLE))
        count = cycle.size + sum(each.count(cycle.start) for each in self.recurrences)
        if count > most:
            raise UnsolvableError(
                f"its chain of {size:,} states is too large to follow through {count:,.0f} tests and replacements"
            )
        self._start, self._events = start, events
        outflow = rates.sum(axis=1)
        self._rate = float(outflow.max()) or 1 / cycle.length
        self._jump = rates / self._rate + np.diag(1 - outflow / self._rate)
        self._terms = _TERMS + _diameter(rates)
        self._step = 2.0 ** math.floor(math.log2(0.5 / self._rate))
        self._of_readings = partial(np.tensordot, b=np.array(list(self._after_jumps(readings))), axes=1)
        self._steps = _Powers(self._of_each_state(self._poisson(np.array([self._step])))[0].T.copy())
        self.error = EPSILON * (64 + 4 * size + 8 * count) + cycle.error  # relative, of each reading

    def estimate(self, times: Times, *, settled: bool = False) -> Values:
        """The readings, and their absolute errors beyond the relative `error`. A Markov process has none."""
        readings = self.read(times, settled=settled)
        return Values(readings, np.zeros_like(readings))

    def read(self, times: Times, *, settled: bool = False) -> Array:
        """A row for each reading, just before any event. `settled` gives the limit after many more cycles."""
        cycle, (edges, reaching, powers) = self.cycle, self._repeated
        if settled:
            shift = math.ceil(cycle.start / cycle.length + 1) * cycle.length
            times = Times(times.origin + shift, times.offset)
        endless = np.isinf(times.value)
        times = Times(*np.where(endless, [[cycle.start + cycle.length], [0.0]], times))
        cycles, piece, offset = locate(times, cycle.start, edges, before=True)
        cycles[endless | settled] = np.inf
        # The nodes of a panel come one after another and share their piece, so only the first of each is looked up.
        heads = np.r_[True, (cycles[1:] != cycles[:-1]) | (piece[1:] != piece[:-1])]
        counts, which = np.unique(cycles[heads], return_inverse=True)
        lead_edges, lead_states = self._lead
        starts = powers.applied(counts, np.tile(lead_states[-1], (counts.size, 1)))
        pairs, state = np.unique(which * edges.size + piece[heads], return_inverse=True)
        state = state[np.cumsum(heads) - 1]
        states = _each_product(starts[pairs // edges.size], reaching, pairs % edges.size)
        if (early := times.since(cycle.start) <= 0).any():
            state[early], offset[early] = pairs.size, 0.0
            if (begun := early & (times.value > 0)).any():
                _, piece, offset[begun] = locate(times.take(begun), 0.0, lead_edges, before=True)
                state[begun] += 1 + piece
            states = np.vstack([states, self._start, lead_states])
        offsets, which = np.unique(offset, return_inverse=True)
        return _each_product(
            states.take(state, axis=0), self._ahead(offsets, self._of_readings).transpose(0, 2, 1), which
        ).T

    @property
    def settled_breaks(self) -> Sequence[Recurrence]:
        """A cycle that is not exact has instants of its own, which drift away from the true ones."""
        start, length, _, error = self.cycle
        return (
            [Recurrence(start + time, length) for time in self._repeated[0][1:].tolist()] if error else self.recurrences
        )

    @cached_property
    def _lead(self) -> tuple[Array, Array]:
        """The pieces before the first cycle, and the state just after each of their edges."""
        times = [event.when.between(-1.0, self.cycle.start) for event in self._events]
        edges, moves = self._moves(times, self.cycle.start)
        states = [reduce(np.dot, [event.matrix for event in self._events if not event.when.first], self._start)]
        for move in moves:
            states.append(states[-1] @ move)
        return edges, np.array(states)

    @cached_property
    def _repeated(self) -> tuple[Array, Array, _Powers]:
        """The pieces of a cycle, the matrix from its start to the start of each, and the powers of its own."""
        start, length, *_ = self.cycle
        times = [
            np.minimum(first + (when.count(start) + np.arange(round(length / period))) * period - start, length)
            for when, _ in self._events
            for first, period in [when]
        ]
        edges, moves = self._moves(times, length, start)
        reaching = [np.eye(self._start.size)]
        for move in moves:
            reaching.append(reaching[-1] @ move)
        return edges, np.array(reaching[:-1]), _Powers(reaching[-1].copy())

    def _moves(self, times: list[Array], length: float, start: float = 0.0) -> tuple[Array, list[Array]]:
        """The edges of the pieces, and the matrix that leads through each piece and the events at its end."""
        edges = distinct(np.concatenate([[0.0, length], *times]) + start) - start
        edges[-1] = length
        if not length:
            return edges, []
        gaps, gap = np.unique(np.diff(edges), return_inverse=True)
        flows = self._ahead(gaps, self._of_each_state).transpose(0, 2, 1)
        due = np.array([np.isin(edges[1:], snapped(each, edges, 2 * (each + start))) for each in times]).T
        keys = list(zip(gap.tolist(), map(tuple, due.tolist()), strict=True))
        known = {
            key: reduce(
                np.dot, [each.matrix for each, now in zip(self._events, key[1], strict=True) if now], flows[key[0]]
            )
            for key in set(keys)
        }
        return edges, [known[key] for key in keys]

    def _ahead(self, spans: Array, series: Callable[[Array], Array]) -> Array:
        """[span, reading, state]: each reading after each span without an event, by the state at the span's start.

        Whole steps are taken by powers, and the rest by uniformisation: `series` sums over the numbers of jumps.
        """
        steps = np.floor(spans / self._step)
        return self._steps.applied(steps, series(self._poisson(spans - steps * self._step)), transposed=True)

    def _poisson(self, spans: Array) -> Array:
        jumps = self._rate * spans[:, None]
        return np.cumprod(np.hstack([np.exp(-jumps), jumps / np.arange(1, self._terms)]), axis=1)

    def _after_jumps(self, readings: Array) -> Iterator[Array]:
        for _ in range(self._terms):
            yield readings
            readings = readings @ self._jump.T

    def _of_each_state(self, weights: Array) -> Array:
        """The series whose readings are the chances of all states. Its terms are too large to keep."""
        total = np.zeros((len(weights), *self._jump.shape))
        for weight, term in zip(weights.T, self._after_jumps(np.eye(len(self._jump))), strict=True):
            total += weight[:, None, None] * term
        return total


def _each_product(rows: Array, matrices: Array, which: Indices) -> Array:
    """rows[i] @ matrices[which[i]]."""
    result = np.empty((which.size, matrices.shape[2]))
    if 2000 * matrices.shape[0] < which.size * matrices[0].size:  # few enough for one product with each
        order = np.argsort(which, kind="stable")
        for matrix, run in zip(matrices, np.split(order, np.bincount(which).cumsum()[:-1]), strict=False):
            result[run] = rows[run] @ matrix
        return result
    step = max(_ENTRIES // matrices[0].size, 1)
    for at in range(0, which.size, step):
        block = slice(at, at + step)
        result[block] = np.einsum("ns,nsr->nr", rows[block], matrices.take(which[block], axis=0))
    return result


def _diameter(rates: Array) -> int:
    """At least the most jumps that one state needs to reach another."""
    reach, jumps = ((rates > 0) | np.eye(len(rates), dtype=bool)).astype(np.float32), 1
    while ((further := (reach @ reach > 0).astype(np.float32)) != reach).any():
        reach, jumps = further, 2 * jumps
    return min(jumps, 128)  # the chance of more jumps in one step underflows
