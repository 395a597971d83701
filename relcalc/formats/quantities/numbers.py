"""Text to a number of a given form: the right dimension, in range, and whole if it must be."""

import math
from decimal import Decimal
from typing import Any

from relcalc import limits
from relcalc.formats.hints import quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.decimals import EXACT, SMALLEST
from relcalc.formats.quantities.evaluation import Scope, WrongDimension
from relcalc.formats.yaml.grammar.forms import Number

NOT_WHOLE = "must be a whole number"
_ROUNDING = Decimal("1e-30")  # what 1/3 * 3 or 9**0.5 may miss of a whole number


def number(text: str, form: Number, what: str, scope: Scope) -> Any:
    """An int if the form is whole, a Decimal if it is exact, else a float. `what` names the value in messages."""
    if not form.exact:
        try:  # the short way, for the plain positive numbers that fill a large file
            literal = int(text) if form.whole else float(text)
            if SMALLEST <= literal <= limits.COUNT and form.allows(literal):
                return literal
        except ValueError:
            pass
    value = _computed(text, form, what, scope)
    if not form.allows(value):
        raise Fault(f"{what} must be {_range(form)}, but {_shown(text, value)}", form.hint or _hint(form, value))
    if form.whole and value > limits.COUNT:
        raise Fault(f"{what} is too large: the limit is {limits.COUNT:.0e}", "check its exponent")
    return value


def _computed(text: str, form: Number, what: str, scope: Scope) -> float | Decimal:
    if form.percent and text[:1] in ("b", "B") and text[1:2].isdigit():
        text = text[1:]
    try:
        value, _, percent = scope.quantity(text, form.power)
    except Fault as fault:
        own_hint = isinstance(fault, WrongDimension) and not form.power and form.hint
        raise Fault(f"{what}: {fault.message}", own_hint or fault.hint) from None
    if form.percent and percent:
        value = EXACT.scaleb(value, 2)
    if form.whole:
        nearest = value.to_integral_value()
        if EXACT.subtract(value, nearest).copy_abs() > _ROUNDING:
            raise Fault(f"{what} {NOT_WHOLE}, but {_shown(text, value)}", form.hint or "it is a count")
        return int(nearest)
    value = EXACT.plus(value)  # turns -0 into 0
    return value if form.exact else float(value)


def _range(form: Number) -> str:
    if form.low == form.high:
        return f"{form.low:g}"
    low = f"above {form.low:g}" if form.above else f"at least {form.low:g}"
    high = f"below {form.high:g}" if form.below else f"at most {form.high:g}"
    return low if math.isinf(form.high) else f"{low} and {high}"


def _shown(text: str, value: float | Decimal) -> str:
    figure = f"{float(value):.15g}"
    return f"it is {figure}" if figure == text else f"{quoted(text)} is {figure}"


def _hint(form: Number, value: float | Decimal) -> str:
    return "check its sign" if value < 0 else f"the least is {form.low:g}" if form.whole else "give a positive value"
