"""The functions that a number may use."""

import math
from collections.abc import Callable
from decimal import Decimal, InvalidOperation, Overflow, Underflow
from typing import Literal, NamedTuple

from relcalc.formats.quantities.decimals import EXACT, ROOTS


class Function(NamedTuple):
    compute: Callable[..., Decimal]
    # How it treats a unit: a logarithm is that of the value in the time unit, and has no unit itself.
    unit: Literal["refused", "dropped", "halved", "kept"]
    several: bool = False  # it takes two or more arguments, not one


def _logarithm(compute: Callable[[Decimal], Decimal]) -> Callable[[Decimal], Decimal]:
    def of_positive(value: Decimal) -> Decimal:
        if value <= 0:
            raise InvalidOperation
        return compute(value)

    return of_positive


def _exp(value: Decimal) -> Decimal:
    context = ROOTS.copy()
    context.prec = min(EXACT.prec, ROOTS.prec + max(0, -value.adjusted()))  # so that 1 - exp(-1e-50) keeps its digits
    return context.exp(value)


def _gamma(value: Decimal) -> Decimal:
    try:
        result = math.gamma(value)
    except OverflowError:
        raise Overflow from None
    except ValueError:
        raise InvalidOperation from None
    if not result:
        raise Underflow
    return Decimal(math.factorial(int(value) - 1) if value == value.to_integral_value() else repr(result))


FUNCTIONS = {
    "ln": Function(_logarithm(ROOTS.ln), "dropped"),
    "log10": Function(_logarithm(ROOTS.log10), "dropped"),
    "exp": Function(_exp, "refused"),
    "sqrt": Function(EXACT.sqrt, "halved"),
    "gamma": Function(_gamma, "refused"),
    "min": Function(min, "kept", several=True),
    "max": Function(max, "kept", several=True),
}
