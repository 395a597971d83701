"""Values from the command line, which may use a model's units and parameters."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from relcalc.errors import InputError, Problem
from relcalc.formats.hints import quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities import measured, numbers, requirements
from relcalc.formats.quantities.evaluation import FRACTION_WITH_UNIT, Quantity, Scope
from relcalc.formats.yaml.grammar.forms import PERCENT_FAILED, TIME
from relcalc.model.expression import Expression
from relcalc.model.system import Model, Requirement


def time(text: str, model: Model) -> float:
    """A time that is not negative, in the model's time unit."""
    with _as_input_error():
        if text.strip().casefold() in ("inf", "infinity"):
            raise Fault("a time must be finite", "the availability is given for the long run without it")
        return float(numbers.number(text.strip(), TIME, "a time", _scope(model)))


def time_in(text: str, unit: str | None) -> float:
    """A time in the unit of a file of life data, which has no parameters."""
    with _as_input_error():
        try:
            return float(numbers.number(text.strip(), TIME, "a time", _scope(None)._replace(time_unit=unit)))
        except Fault as fault:
            if "time_unit" in fault.message:
                hint = "write a plain number, or name the unit of the ages with --unit"
                raise Fault(f"{quoted(text)} cannot be converted to the unit of the data", hint) from None
            raise


def number(text: str, model: Model) -> float:
    """Any number; a time or a rate is converted to the model's time unit."""
    with _as_input_error():
        if fraction := FRACTION_WITH_UNIT.fullmatch(text.strip()):
            top, bottom, unit = fraction.groups()
            hint = f"write ({top}/{bottom}) {unit} or {top}/({bottom} {unit})"
            raise Fault(f"{quoted(text)} could be a time or a rate", hint)
        return float(_scope(model).quantity(text.strip()).value)


def percent(text: str) -> float:
    """A percentage failed: 10 for `10`, `10%` or `B10`."""
    with _as_input_error():
        return float(numbers.number(text.strip(), PERCENT_FAILED, "a percentile", _scope(None)))


def requirement(text: str, model: Model) -> Requirement:
    with _as_input_error():
        return requirements.requirement(text, _scope(model))


def objective(text: str, model: Model, *, parameters_first: bool = False) -> Expression:
    """An expression in measures and in the model's parameters, whose $ may be left out."""
    with _as_input_error():
        return measured.expression(text.strip(), _scope(model), parameters_first=parameters_first)[0]


def _scope(model: Model | None) -> Scope:
    values = model.parameters if model else {}
    return Scope(model.time_unit if model else None, values, lambda name: Quantity(Decimal(repr(float(values[name])))))


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        raise InputError([Problem(fault.message, hint=fault.hint)]) from None
