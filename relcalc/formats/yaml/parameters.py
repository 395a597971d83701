"""A document's parameters. They may refer to each other in any order, may be uncertain, and may be set."""

import re
from decimal import Decimal
from numbers import Real

from relcalc import limits
from relcalc.errors import Problem
from relcalc.formats.hints import listed, quoted
from relcalc.formats.problems import Fault, Problems, Reported
from relcalc.formats.quantities import units
from relcalc.formats.quantities.decimals import LARGEST, SMALLEST
from relcalc.formats.quantities.evaluation import Quantity, Scope
from relcalc.formats.quantities.expressions import NAME, compiled
from relcalc.formats.template import Overrides, unknown_parameters
from relcalc.formats.yaml.distributions import read_distribution
from relcalc.formats.yaml.document import Entry, Mapping, Scalar
from relcalc.model.inputs import Draw, UncertainInput

_NAME = re.compile(NAME)


class Parameters:
    def __init__(
        self,
        declared: dict[str, Entry],
        overrides: Overrides,
        time_unit: str | None,
        problems: Problems,
        draw: Draw | None,
    ) -> None:
        self.scope = Scope(time_unit, declared, self._use)
        self.uncertain: dict[str, UncertainInput] = {}
        self._draw = draw or {}
        self._declared = declared
        self._overrides = overrides
        self._problems = problems
        self._values: dict[str, Quantity | None] = {}  # None after an error
        self._path: list[str] = []
        self._used: set[str] = set()
        for problem in unknown_parameters(overrides, declared, problems.source.file):
            problems.add(problem)
        for name, (key, _) in declared.items():
            if not _NAME.fullmatch(name):
                hint = "use letters, digits and _, and begin with a letter; the $ is written only where it is used"
                raise problems.stop(key, f"{quoted(name)} cannot be the name of a parameter", hint)
            self._settle(name)

    def values(self) -> dict[str, float]:
        return {name: float(found.value) for name in self._declared if (found := self._values[name])}

    def warn_of_unused(self) -> None:
        if unused := [name for name in self._declared if name not in self._used]:
            subject = f"the parameter {unused[0]} is" if len(unused) == 1 else f"the parameters {listed(unused)} are"
            self._problems.warn(self._declared[unused[0]][0], f"{subject} not used in the model")

    def _use(self, name: str) -> Quantity:
        self._used.add(name)
        if name in self._path:
            cycle = " -> ".join([*self._path[self._path.index(name) :], name])
            raise Fault(f"the parameters form a cycle: {cycle}", "give one of them a number")
        if (found := self._settle(name)) is None:
            raise Reported
        return found

    def _settle(self, name: str) -> Quantity | None:
        if name not in self._values:
            if len(self._path) >= limits.NESTING:
                message = f"the parameters refer to each other more than {limits.NESTING} deep"
                raise self._problems.stop(self._declared[name][0], message, "declare each before those that use it")
            self._path.append(name)
            try:
                written = self._written(name)
                self._values[name] = self._set(name, written) if name in self._overrides else written
            except Reported:
                self._values[name] = None
            self._path.pop()
        return self._values[name]

    def _written(self, name: str) -> Quantity:
        key, value = self._declared[name]
        if isinstance(value, Mapping):
            return self._from_distribution(key, value)
        if not isinstance(value, Scalar) or not value.text:
            hint = f"write {name}: 7; to try several values, use relcalc sweep --vary"
            raise self._problems.error(key, f"the parameter {name} must be one number", hint)
        try:
            return self.scope.quantity(value.text)
        except Fault as fault:
            raise self._problems.error(value, fault.message, fault.hint) from None

    def _from_distribution(self, key: Scalar, value: Mapping) -> Quantity:
        """The value of an uncertain parameter: its mean, or its draw if one is given."""
        name = key.text
        try:
            distribution, power, description = read_distribution(key, value, self.scope, self._problems)
            number = distribution.quantile(self._draw[name][0]) if name in self._draw else distribution.mean
            if not abs(number) <= LARGEST:
                raise OverflowError
        except ArithmeticError:
            message = f"the distribution of {name} gives a value too large or too small to compute with"
            raise self._problems.error(key, message, "check its keys and their units") from None
        # A number that is set in its place makes it certain, unless that is an expression in its own name.
        if name not in self._overrides or re.search(rf"\${name}\b", str(self._overrides[name])):
            self.uncertain[name] = UncertainInput(name, description)
        return Quantity(Decimal(repr(number if abs(number) >= SMALLEST else 0.0)), power)

    def _set(self, name: str, written: Quantity) -> Quantity:
        """The user's value. In it, the parameter's own name stands for the file's value, as in life=2*$life."""
        given: object = self._overrides[name]
        text = repr(float(given)) if isinstance(given, Real) and not isinstance(given, int) else str(given).strip()
        scope = self.scope._replace(parameter=lambda other: written if other == name else self._use(other))
        try:
            found = scope.quantity(text, written.power or None)
        except Fault as fault:
            self._problems.add(Problem(f"cannot set {name}: {fault.message}", hint=fault.hint))
            raise Reported from None
        if written.power and not found.power and isinstance(given, str):
            self._warn_of_other_unit(name, text)
        return found._replace(power=found.power or written.power)

    def _warn_of_other_unit(self, name: str, text: str) -> None:
        """Warn of a bare number set in place of one with a unit: 600 in place of 500 FIT may not mean 600 per hour."""
        key, value = self._declared[name]
        unit = self.scope.time_unit
        if isinstance(value, Scalar) and any(
            step.action == "word" and units.lookup(step.text, unit)[0] != 1 for step in compiled(value.text)
        ):
            self._problems.warn(key, f"{name}={text} has no unit, so time is in {unit}; the file has {value.text}")
