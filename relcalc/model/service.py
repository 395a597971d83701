"""Scheduled service: proof tests, and preventive replacement. docs/behaviour.md gives their rules."""

from typing import NamedTuple

from relcalc.model.body import Data, NumberFormat, nonzero, present


class ProofTest(NamedTuple):
    """A failure is detected at once, or stays hidden until a test, or is missed by tests and waits for a full one."""

    every: float
    first: float
    diagnostics: float = 0.0  # the chance that a failure is detected at once
    coverage: float = 1.0  # the chance that a test finds a failure that was not
    full_every: float | None = None  # None: a missed failure is never found

    @property
    def shares(self) -> tuple[float, float, float]:
        """The chances that a failure is detected, found by the next test, and missed by tests."""
        hidden = 1 - self.diagnostics
        return self.diagnostics, hidden * self.coverage, hidden * (1 - self.coverage)

    @property
    def finds_all(self) -> bool:
        """Whether every failure is found in the end."""
        return self.full_every is not None or not self.shares[2]

    def written(self) -> Data:
        return {
            "every": self.every,
            **({"first": self.first} if self.first != self.every else {}),
            **present(diagnostics=self.diagnostics),
            **({"coverage": self.coverage} if self.coverage < 1 else {}),
            **present(full_every=self.full_every),
        }

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"{key} {number(value)}" for key, value in self.written().items()]


class Replacement(NamedTuple):
    """Exactly one of the two is set."""

    at_age: float | None = None  # a component is renewed when it has worked for this long
    every: float | None = None  # everything in the node is made new at each multiple of this, failed or not

    def written(self) -> Data:
        return present(at_age=self.at_age, every=self.every)

    def facts(self, number: NumberFormat) -> list[str]:
        return nonzero(number, at_age=self.at_age, every=self.every)
