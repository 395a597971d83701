"""The values of expressions, with their dimension."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from decimal import Decimal, DecimalException, Overflow, Underflow
from typing import NamedTuple

from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities import decimals, units
from relcalc.formats.quantities.decimals import EXACT, LARGEST, SMALLEST
from relcalc.formats.quantities.expressions import Instruction, compiled
from relcalc.formats.quantities.functions import FUNCTIONS, Function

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
    bare_names: bool = False  # parameters are written without a $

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
        with refusing_bad_arithmetic(text):
            for step in compiled(text):
                stack.append(self.applied(step, stack, text))
            decimals.check_size(stack[0].value)
        return stack[0]

    def applied(self, step: Instruction, stack: list[Quantity], text: str, *, of_parameters: bool = False) -> Quantity:
        """One step of `text`, which takes its operands off the stack. `of_parameters`: it may name some without a $."""
        action = step.action
        if action == "number":
            return Quantity(EXACT.plus(step.number))
        if action == "parameter":
            return self._parameter(step.text)
        if action == "word":
            return self._word(step.text, text)
        if action == "measure":
            hint = did_you_mean(step.text, FUNCTIONS) or f"the functions are {listed(FUNCTIONS)}"
            raise Fault(f"unknown function {quoted(step.text)}", "write ln or log10" if step.text == "log" else hint)
        lenient = of_parameters or "$" in text
        if action == "call":
            return _called(step, [stack.pop() for _ in range(step.arguments)], text, lenient)
        right = stack.pop()
        if action == "negate":
            return right._replace(value=EXACT.minus(right.value))
        if action == "%":
            return Quantity(EXACT.scaleb(right.value, -2), right.power, percent=True)
        return _combine(stack.pop(), action, right, text, lenient)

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


@contextmanager
def refusing_bad_arithmetic(text: str) -> Iterator[None]:
    try:
        yield
    except (Overflow, Underflow):
        hint = f"a number is 0, or between {SMALLEST:g} and {LARGEST:g} in size"
        raise Fault(f"{quoted(text)} is too large or too small to compute with", hint) from None
    except ZeroDivisionError:
        raise Fault(f"{quoted(text)} divides by zero", "check the divisor, and the parameters in it") from None
    except DecimalException:
        hint = "look for 0/0, 0**0, a root of a negative number, or ln or gamma of 0 or less"
        raise Fault(f"{quoted(text)} has no value", hint) from None


def operated(name: str, operands: list[Decimal]) -> Decimal:
    """A sign or a function, on plain values."""
    if name in FUNCTIONS:
        return FUNCTIONS[name].compute(*operands)
    return decimals.power(*operands) if name == "**" else _OPERATIONS[name](*operands)


def function_of(call: Instruction) -> Function:
    function = FUNCTIONS[call.text.casefold()]
    if function.several != (call.arguments > 1):
        wanted, example = ("two or more numbers", "2, 3") if function.several else ("one number", "1.5")
        raise Fault(f"{call.text} takes {wanted}", f"write it like {call.text}({example})")
    return function


def _combine(left: Quantity, sign: str, right: Quantity, text: str, lenient: bool) -> Quantity:
    percent = left.percent or right.percent
    if sign == "**":
        if right.power:
            raise Fault(f"an exponent in {quoted(text)} has a unit", "an exponent is a plain number")
        value = decimals.power(left.value, right.value)
        return Quantity(value, left.power and left.power * float(right.value), percent)
    if sign in "+-":
        power = _common_power([left, right], "adds", text, lenient)
    else:
        power = left.power + right.power if sign == "*" else left.power - right.power
    return Quantity(_OPERATIONS[sign](left.value, right.value), power, percent)


def _called(call: Instruction, arguments: list[Quantity], text: str, lenient: bool) -> Quantity:
    function, name = function_of(call), call.text
    power = _common_power(arguments[::-1], "compares", text, lenient)
    if power and function.unit == "refused":
        hint = "it takes a plain number, such as a rate times a time with its unit"
        raise Fault(f"{name} in {quoted(text)} is given {_dimension(power)}", hint)
    value = function.compute(*(each.value for each in arguments))
    if function.unit == "kept":
        return Quantity(value, power, any(each.percent and each.value == value for each in arguments))
    return Quantity(value, power / 2 if function.unit == "halved" else 0)


def _common_power(quantities: list[Quantity], verb: str, text: str, lenient: bool) -> float:
    """The power of time of quantities that must be alike."""
    powers = list(dict.fromkeys(each.power for each in quantities))
    # A bare number beside a parameter is in the time unit, but in `2 + 3 h` it may well be meant as hours.
    if lenient:
        powers = [power for power in powers if power] or [0]
    if len(powers) > 1:
        both = f"{_dimension(powers[0])} and {_dimension(powers[1])}"
        raise Fault(f"{quoted(text)} {verb} {both}", "the quantities must be alike: give each its unit")
    return powers[0]


_EXAMPLES: dict[float, str] = {
    1: "36 h or 7 years",
    -1: "2e-6 /h, 1/(7 years) or 500 FIT",
    2: "4 years**2 or (2 years)**2",
}


def _dimension(power: float) -> str:
    names: dict[float, str] = {0: "a plain number", 1: "a time", -1: "a rate", 2: "a time squared"}
    return names.get(power, f"a time to the power {power:g}")
