"""Identical members, counted by state and not listed."""

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from relcalc.backends.phasetype.part import Assembly, Budget, Part, Slot, Weighted, jointly, merged

Kind = TypeVar("Kind", int, tuple[int, int])
Counts = tuple[tuple[Kind, int], ...]  # (kind, how many), sorted


class Bank(Assembly):
    """Copies of one part. It can stand wherever a single member can; its `working` counts the copies that work."""

    def __init__(self, budget: Budget, part: Part, copies: int) -> None:
        super().__init__(budget, [part])
        self.part, self.copies = part, copies
        self.start = merged((p, self.state(counts)) for p, counts in drawn(part.start, copies, budget))

    def _working(self, key: Counts[int]) -> int:
        return sum(self.part.working[state] * copies for state, copies in key)

    def _slots(self, key: Counts[int]) -> Sequence[Slot]:
        return [Slot(self.part, state, copies) for state, copies in key]

    def _entry(self, key: Counts[int], slot: int) -> int:
        return 0

    def _changed(self, key: Counts[int], slot: int, state: int) -> Weighted:
        return ((1.0, self.state(counted((*key, (key[slot][0], -1), (state, 1))))),)

    def _rewritten(self, key: Counts[int], states: Sequence[int]) -> int:
        return self.state(counted((state, copies) for state, (_, copies) in zip(states, key, strict=True)))

    def struck(self, state: int) -> Weighted:
        return self._each(state, lambda part, inner: part.struck(inner))

    def assisted(self, state: int) -> Weighted:
        return self._each(state, lambda part, inner: part.assisted(inner))

    def after_shock(self, state: int) -> Weighted:
        if not self.working[state]:
            return ((1.0, state),)
        draws = [drawn(self.part.after_shock(inner), copies, self.budget) for inner, copies in self.keys[state]]
        return merged((p, self.state(counted(sum(picks, ())))) for p, picks in jointly(draws, self.budget))


def bank(budget: Budget, part: Part, copies: int) -> Part:
    return part if copies == 1 else Bank(budget, part, copies)


def counted(entries: Iterable[tuple[Kind, int]]) -> Counts[Kind]:
    totals: dict[Kind, int] = {}
    for kind, copies in entries:
        totals[kind] = totals.get(kind, 0) + copies
    return tuple(sorted(entry for entry in totals.items() if entry[1]))


def drawn(outcomes: Weighted, copies: int, budget: Budget) -> list[tuple[float, Counts[int]]]:
    """The multinomial law of independent draws, one binomial after another."""
    budget.allow(math.comb(copies + len(outcomes) - 1, len(outcomes) - 1))
    partial: list[tuple[float, Counts[int], int]] = [(1.0, (), copies)]
    for index, (chance, state) in enumerate(outcomes[:-1]):
        odds = chance / math.fsum(later for later, _ in outcomes[index + 1 :])
        partial = [
            (weight * share, (*counts, (state, taken)) if taken else counts, left - taken)
            for weight, counts, left in partial
            for taken, share in enumerate(_binomial(left, odds))
            if share > 0
        ]
    return [(weight, counted((*counts, (outcomes[-1][1], left)))) for weight, counts, left in partial]


def _binomial(n: int, odds: float) -> list[float]:
    """Binomial probabilities, by ratios outward from the mode, which neither overflow nor lose digits."""
    mode = min(int((n + 1) * odds / (1 + odds)), n)
    weights = [1.0] * (n + 1)
    for j in range(mode, n):
        weights[j + 1] = weights[j] * odds * (n - j) / (j + 1)
    for j in range(mode, 0, -1):
        weights[j - 1] = weights[j] / odds * j / (n - j + 1)
    total = math.fsum(weights)
    return [weight / total for weight in weights]


Entry = TypeVar("Entry", bound=Hashable)


def in_runs(entries: Iterable[tuple[Entry, int]]) -> tuple[tuple[Entry, int], ...]:
    """The same sequence, with equal neighbours joined into runs."""
    runs: list[tuple[Entry, int]] = []
    for entry, copies in entries:
        if runs and runs[-1][0] == entry:
            runs[-1] = entry, runs[-1][1] + copies
        elif copies:
            runs.append((entry, copies))
    return tuple(runs)
