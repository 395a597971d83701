"""`markov`: a component given by its states and the rates between them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

from relcalc.model.body import Data, LongRunClass, NumberFormat
from relcalc.model.laws import Support
from relcalc.model.record import record
from relcalc.model.self_restoring import SelfRestoring


class Transition(NamedTuple):
    source: int
    target: int
    rate: float  # 0 is never taken


@record
class StateDiagram(SelfRestoring):
    """A continuous-time Markov chain, failed while in a `down` state. As a law it is the time until it first is."""

    states: tuple[str, ...]  # their names; the other fields hold indices into this
    initial: int
    down: frozenset[int]
    transitions: tuple[Transition, ...]

    keyword = "markov"

    @cached_property
    def restores_itself(self) -> bool:
        reached = self._after([self.initial])
        return any(rate and a in reached and a in self.down and b not in self.down for a, b, rate in self.transitions)

    @cached_property
    def support(self) -> Support:
        if self.initial in self.down:
            return Support(below_zero=False, at_zero=True, positive=False, at_infinity=False)
        first_life = self.unrestored()
        reached, may_fail = first_life._after([self.initial]), first_life._before(self.down)
        return Support(False, False, positive=self.initial in may_fail, at_infinity=not reached <= may_fail)

    def unrestored(self) -> Self:
        return replace(self, transitions=tuple(each for each in self.transitions if each.source not in self.down))

    def own_long_run_class(self, *, best: bool) -> LongRunClass:
        reached = self._after([self.initial])
        stays_up = reached - self._before(self.down)
        stays_down = reached - self._before(reached - self.down)
        cycles = reached - self._before(stays_up | stays_down)
        ends = {LongRunClass.UP: stays_up, LongRunClass.DOWN: stays_down, LongRunClass.CYCLING: cycles}
        return (max if best else min)(end for end, states in ends.items() if states)

    def _after(self, states: Iterable[int]) -> set[int]:
        """These states, and all that they can lead to."""
        return _closure(states, ((a, b) for a, b, rate in self.transitions if rate))

    def _before(self, states: Iterable[int]) -> set[int]:
        """These states, and all that can lead to them."""
        return _closure(states, ((b, a) for a, b, rate in self.transitions if rate))

    def signature(self) -> str:
        return self._signature

    @cached_property
    def _signature(self) -> str:
        return f"StateDiagram{[self.initial, sorted(self.down), [tuple(each) for each in self.transitions]]}"

    def parameters(self) -> Data:
        names = self.states
        return {
            "initial": names[self.initial],
            "down": [names[state] for state in sorted(self.down)],
            "transitions": [{"from": names[a], "to": names[b], "rate": rate} for a, b, rate in self.transitions],
        }

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"{len(self.states):,} states", f"{len(self.down):,} down", *["repairable"] * self.restores_itself]


def _closure(starts: Iterable[int], arrows: Iterable[tuple[int, int]]) -> set[int]:
    onward: dict[int, list[int]] = {}
    for source, target in arrows:
        onward.setdefault(source, []).append(target)
    seen = set(starts)
    stack = list(seen)
    while stack:
        found = set(onward.get(stack.pop(), ())) - seen
        seen |= found
        stack += found
    return seen
