"""How a static group's failure follows from one copy of each member: F = floor + slope × F_member.

The floor is the group's F with that copy perfect, and the slope is its Birnbaum importance within the group.
Both are sums of positive terms.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.tails import Tails
from relcalc.structure.bdd.evaluation import Diagram
from relcalc.structure.voting import voting_function


class Response(NamedTuple):
    survival: Array
    failure: Array
    slopes: Array  # a row for each member
    noise: Array | None = None  # what subtraction may have added to the slopes, if there was any


class Rule(ABC):
    """Methods take the members' survivals p and failures q, with a row for each and a column for each time."""

    @abstractmethod
    def response(self, p: Array, q: Array) -> Response: ...

    @abstractmethod
    def floors(self, p: Array, q: Array) -> Array:
        """One for each member, at a single time."""


def _others(terms: Array) -> Array:
    """For each row, the sum of those before it and those after it."""
    sums = np.zeros_like(terms)
    sums[1:] += np.cumsum(terms[:-1], axis=0)
    sums[:-1] += np.cumsum(terms[:0:-1], axis=0)[::-1]
    return sums


class SeriesRule(Rule):
    def __init__(self, copies: Sequence[int]) -> None:
        self._copies = np.array(copies, dtype=np.float64)[:, None]

    def _hazards(self, p: Array, q: Array) -> tuple[Array, Array]:
        """The cumulative hazard of all members, and of all but one copy of each."""
        one = Tails(p, q, q).cumulative_hazard
        others = _others(self._copies * one) + np.where(self._copies > 1, (self._copies - 1) * one, 0.0)
        return others[0] + one[0], others

    def response(self, p: Array, q: Array) -> Response:
        total, others = self._hazards(p, q)
        return Response(np.exp(-total), -np.expm1(-total), np.exp(-others))

    def floors(self, p: Array, q: Array) -> Array:
        return -np.expm1(-self._hazards(p, q)[1][:, 0])


class ParallelRule(SeriesRule):
    def response(self, p: Array, q: Array) -> Response:
        failure, survival, slopes, _ = super().response(q, p)
        return Response(survival, failure, slopes)

    def floors(self, p: Array, q: Array) -> Array:
        return np.zeros(len(p))


class ChoiceRule(Rule):
    def __init__(self, weights: Sequence[float]) -> None:
        self._weights = np.array(weights) / sum(weights)

    def response(self, p: Array, q: Array) -> Response:
        survival, failure = self._weights @ p, self._weights @ q
        total = survival + failure
        return Response(survival / total, failure / total, np.broadcast_to(self._weights[:, None], p.shape))

    def floors(self, p: Array, q: Array) -> Array:
        return _others(self._weights * q[:, 0])


class FewKindsRule(Rule):
    """k out of n, for 1 < k < n. The cost is free of the copies, but quadratic in the kinds of member."""

    def __init__(self, k: int, copies: Sequence[int]) -> None:
        self._k, self._copies = k, copies

    def _group(self, k: int, copies: Sequence[int], p: Array, q: Array, densities: Array) -> Tails:
        members = [Tails(*rows) for *rows, count in zip(p, q, densities, copies, strict=True) if count]
        return voting_function(k, tuple(filter(None, copies))).combine(members)

    def response(self, p: Array, q: Array) -> Response:
        # The group's density is the sum of slope × density, so give each kind in turn the only density.
        kinds, times = p.shape
        densities = (np.eye(kinds) / np.array(self._copies, dtype=np.float64)).repeat(times, axis=1)
        tails = self._group(self._k, self._copies, np.tile(p, kinds), np.tile(q, kinds), densities)
        return Response(tails.survival[:times], tails.failure[:times], tails.density.reshape(kinds, times))

    def floors(self, p: Array, q: Array) -> Array:
        rests = [[count - (at == kind) for at, count in enumerate(self._copies)] for kind in range(len(p))]
        return np.array([self._group(self._k - 1, rest, p, q, np.zeros_like(p)).failure[0] for rest in rests])


class DiagramRule(Rule):
    def __init__(self, diagram: Diagram) -> None:
        self._diagram = diagram

    def response(self, p: Array, q: Array) -> Response:
        survival, failure, birnbaum, terms = self._diagram.value(p, q)
        return Response(survival, failure, birnbaum, 64 * EPSILON * terms)

    def floors(self, p: Array, q: Array) -> Array:
        return self._diagram.failure_if_perfect(p, q)
