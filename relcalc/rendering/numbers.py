"""Figures as people read them: no more digits than the error supports, and no false 0 or 1.

Errors are absolute, and None is unknown. The results are plain text, the same for a terminal and for HTML.
"""

import math
from decimal import ROUND_CEILING, Context, Decimal

DIGITS = 6
APPROXIMATE_DIGITS = 4  # when the error is unknown
UNDEFINED = "undefined"

_MOST_NINES = 9  # more cannot be counted by eye, so a chance is written 1 - x
_LONGEST = 12  # decimals of a chance near 1
_ROUNDING = 1e-12  # a ratio that is nearer to 1 may differ from it by rounding alone
_WIDE = Context(prec=40)


def given(value: float) -> str:
    """A number that the user gave, such as a time or a parameter."""
    if not math.isfinite(value):
        return figure(value)
    digits = 16 if float(value).is_integer() and abs(value) < 1e15 else 12
    number = Context(prec=digits).create_decimal(value).normalize(_WIDE)
    return _written(number, plain_below=6 if len(number.as_tuple().digits) <= 3 else 16)


def figure(value: float | None, error: float | None = 0.0, digits: int = DIGITS) -> str:
    """The value to `digits` significant digits, or down to the error's first digit if that comes sooner."""
    if value is None or math.isnan(value):
        return UNDEFINED
    if math.isinf(value):
        return "inf" if value > 0 else "-inf"
    return _written(_rounded(value, error, digits), max(digits, DIGITS))


def with_error(value: float | None, error: float | None, digits: int = DIGITS) -> str:
    """The figure, followed by its error where that reaches the digits shown."""
    text = figure(value, error, digits)
    if not error or value is None or not _limits(value, error, digits):
        return text
    return f"{text} ± {margin(error, plain_below=4 if 'e' in text else DIGITS)}"


def margin(error: float | None, digits: int = 1, plain_below: int = 4) -> str:
    """An error or an upper bound, rounded up."""
    if error is None or not math.isfinite(error):
        return "unknown" if error is None else figure(error)
    return _written(_ceiling(error, digits), plain_below)


def chance(value: float | None, complement: float | None, error: float | None = 0.0, *, bare: bool = False) -> str:
    """A probability, with its error unless `bare`. Near 1 the digits come from `complement`, which is 1 - value."""
    if value is None or math.isnan(value):
        return UNDEFINED
    complement = 1 - value if complement is None else complement
    small = min(value, complement)
    if error and small <= error < 0.1:
        # The small side cannot be told from 0, as when a simulation sees no failure.
        bound = _ceiling(small + error, 2)
        return f"< {_written(bound)}" if value <= complement else f"> {_one_less(bound)}"
    if complement >= 0.01:
        return figure(value, error) if bare else with_error(value, error)
    nines = -Decimal(complement).adjusted() - 1
    digits = APPROXIMATE_DIGITS if nines > _MOST_NINES else min(DIGITS, _LONGEST - nines)
    text = _one_less(_rounded(complement, error, digits))
    return f"{text} ± {margin(error)}" if error and not bare and _limits(complement, error, digits) else text


def ratio(value: float | None, digits: int = DIGITS) -> str:
    """A figure that has no complement beside it, and is written 1 + x or 1 - x where it would round to a false 1."""
    text = figure(value, digits=digits)
    if value is None or text != "1" or abs(value - 1) < _ROUNDING:
        return text
    if abs(value - 1) >= 1e-5:
        return figure(value, digits=DIGITS)
    return f"1 {'+' if value > 1 else '-'} {figure(abs(value - 1), digits=2)}"


def percentage(share: float | None, signed: bool = False) -> str:
    """A deviation or a share, to two digits."""
    if share is None or not math.isfinite(share):
        return figure(share)
    return f"{'+' if signed and share > 0 else ''}{figure(100 * share, digits=2 if abs(share) < 0.1 else 3)}%"


def duration(seconds: float) -> str:
    return f"{figure(seconds, digits=2)} s" if seconds >= 1 else f"{figure(1000 * seconds, digits=2)} ms"


def _limits(value: float, error: float, digits: int) -> bool:
    """Whether the error is at least a unit of the last of `digits` digits."""
    if not math.isfinite(value) or math.isnan(error):
        return False
    return value == 0 or error >= 10.0 ** (Decimal(value).adjusted() - digits + 1)


def _rounded(value: float, error: float | None, digits: int) -> Decimal:
    exact = Decimal(value)
    if error is None or math.isnan(error):
        digits = min(digits, APPROXIMATE_DIGITS)
    elif error and value and _limits(value, error, digits):
        last = exact.adjusted() if math.isinf(error) else _ceiling(error, 1).adjusted()
        return exact.quantize(Decimal(1).scaleb(min(last, exact.adjusted())), context=_WIDE)
    return Context(prec=digits).create_decimal(exact).normalize()


def _ceiling(value: float, digits: int) -> Decimal:
    # By way of its decimal text, so that 0.002 is not lifted to 0.003 by its last binary digit.
    return Context(prec=digits, rounding=ROUND_CEILING).create_decimal(f"{value:.10g}").normalize()


def _one_less(small: Decimal) -> str:
    if small and -small.adjusted() - 1 > _MOST_NINES:
        return f"1 - {_written(small)}"
    return _written(_WIDE.subtract(1, small))


def _written(number: Decimal, plain_below: int = DIGITS) -> str:
    if not number:
        return "0"
    if -4 <= number.adjusted() < plain_below:
        return f"{number:f}"
    return f"{number:e}".replace("e+", "e")
