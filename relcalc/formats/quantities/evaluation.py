"""The values of expressions, with their dimension."""

import re
from collections.abc import Callable, Collection
from decimal import Decimal, DecimalException, Overflow, Underflow
from typing import NamedTuple

from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities import decimals, units
from relcalc.formats.quantities.decimals import EXACT, LARGEST, SMALLEST
from relcalc.formats.quantities.expressions import Instruction, compiled

_OPERATIONS = {"+": EXACT.add, "-": EXACT.subtract, "*": EXACT.multiply, "/": EXACT.divide}
FRACTION_WITH_UNIT = re.compile(r"([\d.]+)\s*/\s*([\d.]+)\s*([^\W\d]+)")


class WrongDimension(Fault):
    """A rate where a time is wanted, or the like."""


class Quantity(NamedTuple):
    value: Decimal  # in the model's time unit
    power: float = 0  # of time: 1 for a time, -1 for a rate, and 0 for a bare number, which fits anywhere
    percent: bool = False  # it was written with %, which is already divided out


class Scope(NamedTuple):
    """What the words of an expression mean."""

    time_unit: str | None
    names: Collection[str]
    parameter: Callable[[str], Quantity]
    bare_names: bool = False  # the $ may be left out

    def quantity(self, text: str, power: float | None = None) -> Quantity:
        """The value of `text`, which must be of the given power of time unless that is None."""
        found = self._evaluate(text)
        if power is None or found.power in (0, power):
            return found
        if found.power == -power and (fraction := FRACTION_WITH_UNIT.fullmatch(text)):
            return self._evaluate("({}/{}) {}".format(*fraction.groups()))  # 1/2 year, where a time is wanted
        hint = "leave the unit out" if power == 0 else f"write it like {_EXAMPLES.get(power, f'2 years**{power}')}"
        raise WrongDimension(
            f"{quoted(text)} is {_dimension(found.power)}, but {_dimension(power)} is wanted here", hint
        )

    def _evaluate(self, text: str) -> Quantity:
        stack: list[Quantity] = []
        try:
            for step in compiled(text):
                stack.append(self._apply(step, stack, text))
            size = stack[0].value.copy_abs()
            if size and not SMALLEST <= float(size) <= LARGEST:
                raise Overflow
        except (Overflow, Underflow):
            hint = f"a number is 0, or between {SMALLEST:g} and {LARGEST:g} in size"
            raise Fault(f"{quoted(text)} is too large or too small to compute with", hint) from None
        except ZeroDivisionError:
            raise Fault(f"{quoted(text)} divides by zero", "check the divisor, and the parameters in it") from None
        except DecimalException:
            raise Fault(f"{quoted(text)} has no value", "look for 0/0, 0**0 or a root of a negative number") from None
        return stack[0]

    def _apply(self, step: Instruction, stack: list[Quantity], text: str) -> Quantity:
        action = step.action
        if action == "number":
            return Quantity(EXACT.plus(step.number))
        if action == "parameter":
            return self._parameter(step.text)
        if action == "word":
            return self._word(step.text, text)
        right = stack.pop()
        if action == "negate":
            return right._replace(value=EXACT.minus(right.value))
        if action == "%":
            return Quantity(EXACT.scaleb(right.value, -2), right.power, percent=True)
        return _combine(stack.pop(), action, right, text)

    def _parameter(self, name: str) -> Quantity:
        if name not in self.names:
            declare = f"the parameters are {listed(self.names)}" if self.names else "declare it under parameters"
            raise Fault(f"unknown parameter {quoted('$' + name)}", did_you_mean(name, self.names) or declare)
        return self.parameter(name)

    def _word(self, word: str, text: str) -> Quantity:
        if self.bare_names and (word in self.names or not units.is_unit(word)):
            return self._parameter(word)
        if word in self.names and (word == text or not units.is_unit(word)):
            raise Fault(f"the parameter {quoted(word)} needs its $", f"write ${word}")
        if not re.search(r"[\d$]", text):
            raise Fault(f"{quoted(text)} is not a number", "write a number such as 0.5, 1e-6 or 36 h, or a $parameter")
        return Quantity(*units.lookup(word, self.time_unit))


def _combine(left: Quantity, sign: str, right: Quantity, text: str) -> Quantity:
    percent = left.percent or right.percent
    if sign == "**":
        if right.power:
            raise Fault(f"an exponent in {quoted(text)} has a unit", "an exponent is a plain number")
        value = decimals.power(left.value, right.value)
        return Quantity(value, left.power and left.power * float(right.value), percent)
    if sign in "+-":
        # A bare number beside a parameter is in the time unit, but in `2 + 3 h` it may well be meant as hours.
        if left.power != right.power and ((left.power and right.power) or "$" not in text):
            both = f"{_dimension(left.power)} and {_dimension(right.power)}"
            raise Fault(f"{quoted(text)} adds {both}", "only like quantities can be added: give each its unit")
        power = left.power or right.power
    else:
        power = left.power + right.power if sign == "*" else left.power - right.power
    return Quantity(_OPERATIONS[sign](left.value, right.value), power, percent)


_EXAMPLES: dict[float, str] = {
    1: "36 h or 7 years",
    -1: "2e-6 /h, 1/(7 years) or 500 FIT",
    2: "4 years**2 or (2 years)**2",
}


def _dimension(power: float) -> str:
    names: dict[float, str] = {0: "a plain number", 1: "a time", -1: "a rate", 2: "a time squared"}
    return names.get(power, f"a time to the power {power:g}")
