"""A node's lifetime, with what went into it."""

from collections.abc import Callable
from typing import NamedTuple

from relcalc.backends.context import Fit
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.transforms.clamped import clamped
from relcalc.model.node import Node


class Solution(NamedTuple):
    """The time to first failure. All fields after `backend` speak for the whole subtree."""

    lifetime: Lifetime
    backend: str
    backends: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    fits: tuple[Fit, ...] = ()
    approximate: bool = False


class SolveContext:
    """The `Context` of one back end on one node. It collects the notes of the members that are asked for."""

    __slots__ = ("_approximate", "_backends", "_fits", "_positive", "_solve", "_warnings")

    def __init__(self, solve: Callable[[Node], Solution], *, positive: bool = False) -> None:
        """With `positive`, members' mass below zero is moved to zero."""
        self._solve, self._positive, self._approximate = solve, positive, False
        self._backends: tuple[str, ...] = ()
        self._warnings: dict[str, None] = {}
        self._fits: dict[Fit, None] = {}

    def lifetime(self, node: Node) -> Lifetime:
        lifetime, _, backends, warnings, fits, approximate = self._solve(node)
        self._backends = _union(self._backends, backends)
        if warnings or approximate:
            self._warnings.update(dict.fromkeys(warnings))
            self._fits.update(dict.fromkeys(fits))
            self._approximate |= approximate
        return clamped(lifetime) if self._positive else lifetime

    def warn(self, message: str) -> None:
        self._warnings[message] = None

    def fitted(self, fit: Fit) -> None:
        self._fits[fit] = None
        self._approximate = True

    def solution(self, lifetime: Lifetime, backend: str, approximate: bool) -> Solution:
        backends, approximate = _union((backend,), self._backends), approximate or self._approximate
        return Solution(lifetime, backend, backends, tuple(self._warnings), tuple(self._fits), approximate)


def _union(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    if first == second or not (first and second):
        return first or second
    return tuple(dict.fromkeys(first + second))
