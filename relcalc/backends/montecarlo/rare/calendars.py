"""What recurs at fixed times in a system: tests, replacements, and lives that are fixed."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.rare.spell_summary import Spell


class Calendars:
    def __init__(self, machine: Machine, lives: Sequence[Spell], repairs: Sequence[Spell]) -> None:
        self._machine, self._leaves, self._lives, self._repairs = machine, machine.layout.leaves, lives, repairs

    @cached_property
    def periods(self) -> list[float]:
        """The periods of the calendars, and of the leaves whose cycles take a fixed time."""
        found = {self._lives[row].mean for row in self._machine.layout.timers}
        for leaf, life, repair in zip(self._leaves, self._lives, self._repairs, strict=True):
            if test := leaf.node.test:
                found |= {test.every, (test.shares[2] and test.full_every) or test.every}
            if leaf.node.repair and not life.variance + repair.variance:
                found.add(life.mean + repair.mean)
            found.add(leaf.node.renewed_at_age or 0.0)
        return sorted(period for period in found if 0 < period < math.inf)

    @property
    def dates(self) -> set[tuple[float, float]]:
        """The first date and the period of each test, replacement and fixed life, if installed at time 0."""
        found = {(self._lives[row].mean, self._lives[row].mean) for row in self._machine.layout.timers}
        for leaf, life in zip(self._leaves, self._lives, strict=True):
            if age := leaf.node.renewed_at_age or (life.mean < math.inf and not life.variance and life.mean):
                found.add((max(age - leaf.node.age, 0.0), age))
        for test, _ in self._machine.spells.tests:
            found |= {(test.first, test.every), (test.full_every or test.first, test.full_every or test.every)}
        return found

    @cached_property
    def period(self) -> float:
        """The period after which all the calendars and fixed lives are in step again; 0 if there are none."""
        if not self.periods:
            return 0.0
        ratios = (Fraction(period / self.periods[0]).limit_denominator(10**9) for period in self.periods)
        return self.periods[0] * min(math.lcm(*(ratio.numerator for ratio in ratios)), 10**18)
