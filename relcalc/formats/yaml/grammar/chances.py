"""Sums of chances, kept decimal so that what is left of 1 loses no digits."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import reduce

from relcalc.formats.problems import Fault
from relcalc.formats.quantities.decimals import EXACT

ROUNDING = 1e-14  # relative: what a program that prints floats may leave of a sum
_TYPED_DIGITS = 1e-9  # how far from 1 a sum of chances may be


def total(values: Iterable[Decimal]) -> Decimal:
    return reduce(EXACT.add, values, Decimal(0))


def complement(chances: Iterable[Decimal]) -> Decimal:
    return EXACT.subtract(1, total(chances))


def sum_to_one(chances: Sequence[Decimal]) -> bool:
    return abs(float(complement(chances))) <= _TYPED_DIGITS


def normalised(chances: Sequence[Decimal], what: str, hint: str, key: str | None = None) -> list[float]:
    whole = total(chances)
    if not sum_to_one(chances):
        raise Fault(f"{what} sum to {float(whole):.12g}, not to 1", hint, key)
    return [float(EXACT.divide(chance, whole)) for chance in chances]
