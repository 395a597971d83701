"""The values of an Open-PSA file's expressions and parameters."""

import math
from collections.abc import Iterator, Mapping
from itertools import chain, count

from relcalc.errors import InputError
from relcalc.formats.faulttree.elements import path_of
from relcalc.formats.faulttree.findings import Findings, UnsupportedError, fault, number, unsupported
from relcalc.formats.faulttree.graph import cycle_in, reachable, strongly_connected_components
from relcalc.formats.hints import listed
from relcalc.formats.openpsa.builtins import BUILT_INS, distribution
from relcalc.formats.openpsa.deviates import DEVIATES, drawn
from relcalc.formats.openpsa.scopes import Definition, Namespace
from relcalc.formats.openpsa.tags import Tag
from relcalc.formats.openpsa.values import OPERATIONS, RATES, TIMES, UNITS, Clock, Number, Value, operate, size_of

_KINDS = ("float", "int", "bool", "parameter", "system-mission-time", "ite", "switch", *BUILT_INS, *OPERATIONS)


class Expressions:
    def __init__(
        self, parameters: Namespace, overrides: Mapping[str, float], findings: Findings, levels: Mapping[Tag, float]
    ) -> None:
        """`levels` are the quantiles at which deviates are drawn; the others are taken at their means."""
        self._levels = levels
        self.parameters = parameters
        self.values: dict[Definition, Value] = {}
        self._refusals: dict[Definition, UnsupportedError] = {}  # raised again wherever the parameter is used
        self._fractional_remainders: set[Tag] = set()
        self._overridden = set(overrides)
        self._needs: dict[Definition, list[Definition]] = {}
        for parameter in parameters.definitions:
            self._needs[parameter] = []
            with findings.recording():
                self._needs[parameter] = self._parameters_in(parameter)
        for component in strongly_connected_components(parameters.definitions, self._needs.__getitem__):
            if cycle := cycle_in(component, self._needs.__getitem__):
                path = path_of(parameter.name for parameter in cycle)
                findings.refuse(f"the parameters form a cycle: {path}", cycle[0].tag.place)
                continue
            with findings.recording():
                try:
                    self.values[component[0]] = self._defined(component[0], overrides)
                except UnsupportedError as refusal:
                    self._refusals[component[0]] = refusal

    def value(self, tag: Tag, scope: tuple[str, ...]) -> Value:
        if tag.kind not in _KINDS:
            raise tag.unexpected(_KINDS, "an expression")
        if tag.kind in ("float", "int", "bool"):
            return Number(_literal(tag))
        if tag.kind == "parameter":
            tag.allow("name", "unit")
            parameter = self.parameters.find(tag, scope)
            if parameter not in self.values:
                raise self._refusals.get(parameter) or InputError(())  # any other fault has been reported
            return _declared(self.values[parameter], tag)
        if tag.kind == "system-mission-time":
            tag.allow("unit")
            tag.holding(0)
            unit = tag.one_of("unit", TIMES, "hours")
            return Clock(1 / TIMES[unit], unit)
        tag.allow()
        if tag.kind in ("ite", "switch"):
            return self._chosen(tag, scope)
        if tag.kind in BUILT_INS:
            return distribution(tag, [self.value(part, scope) for part in tag.content])
        arguments = [self.value(part, scope) for part in tag.holding(*OPERATIONS[tag.kind][:2])]
        if tag.kind == "mod" and any(isinstance(each, Number) and each.value % 1 for each in arguments):
            self._fractional_remainders.add(tag)
        value = operate(tag, arguments)
        return drawn(tag, arguments, self._levels[tag]) if tag in self._levels else value

    def used_by(self, definitions: list[Definition]) -> list[Definition]:
        """The parameters that these definitions need, however indirectly."""
        direct = (parameter for definition in definitions for parameter in self._parameters_in(definition))
        return reachable(direct, self._needs.__getitem__)

    def deviates(self, definitions: list[Definition]) -> dict[str, Tag]:
        """By the name of what they stand in, with a number after any but the first."""
        found: dict[str, Tag] = {}
        for definition in definitions:
            if not (definition in self.values and definition.name in self._overridden):
                for tag in (tag for tag in _tags(definition) if tag.kind in DEVIATES):
                    names = chain([definition.name], (f"{definition.name} ({number})" for number in count(2)))
                    found[next(name for name in names if name not in found)] = tag
        return found

    def warnings(self, definitions: list[Definition]) -> Iterator[str]:
        """What a reader of the figures should know about how these definitions were taken."""
        if not self._levels and (uncertain := self.deviates(definitions)):
            yield f"the random deviates of {listed(uncertain)} are taken at their means; relcalc uncertainty draws them"
        if (tags := self._fractional_remainders) and (found := [d.name for d in definitions if tags & {*_tags(d)}]):
            yield f"<mod> in {listed(found)} gives the remainder of fractions; SCRAM first cuts them to whole numbers"
        if converted := [entry.name for entry in definitions if size_of(self.values.get(entry, Number(0))) != 1]:
            yield f"the declared units of {listed(converted)} are converted to hours"

    def _parameters_in(self, definition: Definition) -> list[Definition]:
        return [self.parameters.find(tag, definition.scope) for tag in _tags(definition) if tag.kind == "parameter"]

    def _defined(self, parameter: Definition, overrides: Mapping[str, float]) -> Value:
        (expression,) = parameter.tag.holding(1)
        value = _declared(self.value(expression, parameter.scope), parameter.tag)
        if parameter.name in overrides and isinstance(value, Number):
            return Number(overrides[parameter.name] / size_of(value), value.unit)
        return value

    def _chosen(self, tag: Tag, scope: tuple[str, ...]) -> Value:
        if tag.kind == "ite":
            *only_case, otherwise = tag.holding(3)
            cases = [only_case]
        else:
            *given, otherwise = tag.holding(1, math.inf)
            if stray := next((case for case in given if case.kind != "case"), None):
                raise stray.unexpected(["case"], "a <case>")
            cases = [case.holding(2) for case in given]
        for condition, outcome in cases:
            holds = self.value(condition, scope)
            if not isinstance(holds, Number):
                raise unsupported("a condition that depends on the mission time is not supported", condition.place)
            if holds.value:
                return self.value(outcome, scope)
        return self.value(otherwise, scope)


def _tags(definition: Definition) -> list[Tag]:
    """Those that can be part of an expression."""
    tags = [] if definition.kind == "gate" else [definition.tag]
    for tag in tags:  # the list grows
        tags += tag.children
    return tags


def _literal(tag: Tag) -> float:
    if tag.kind == "bool":
        return float(tag.truth())
    tag.allow("value")
    tag.holding(0)
    value = number(tag.required("value"), tag.place)
    if tag.kind == "int" and not value.is_integer():
        raise fault(f"{value:g} is not a whole number", tag.place, "use <float>")
    return value


def _declared(value: Value, tag: Tag) -> Value:
    """The value with the unit that a parameter's definition, or a use of it, gives it."""
    unit = tag.one_of("unit", UNITS, "")
    if not unit or not isinstance(value, Number | Clock):
        return value
    if value.unit != unit and (value.unit in TIMES or value.unit in RATES):
        raise fault(f"'{tag.required('name')}' is said to be in {unit}, but its value is in {value.unit}", tag.place)
    return value._replace(unit=unit)
