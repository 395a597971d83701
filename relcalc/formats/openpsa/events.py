"""Open-PSA's gates, events and common-cause groups as elements of a fault tree."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations

from relcalc.errors import InputError, Place
from relcalc.formats.faulttree.elements import Element, complement, constant, house, product
from relcalc.formats.faulttree.findings import Findings, UnsupportedError, fault, unsupported
from relcalc.formats.openpsa import common_cause
from relcalc.formats.openpsa.expressions import Expressions
from relcalc.formats.openpsa.formulas import CONNECTIVES, connected
from relcalc.formats.openpsa.scopes import Catalogue, Definition
from relcalc.formats.openpsa.tags import Tag
from relcalc.formats.openpsa.values import Clock, Life, Number, Value, proportional, size_of
from relcalc.model.groups import Choice, Member
from relcalc.model.node import Node

_TYPES = ("gate", "basic-event", "house-event")
_FORMULAS = (*CONNECTIVES, *_TYPES, "event", "constant")


class Events:
    """`refusals` are of valid definitions that relcalc cannot represent. They matter only if the top event uses one."""

    def __init__(self, catalogue: Catalogue, expressions: Expressions, findings: Findings) -> None:
        self._names, self._expressions, self._findings = catalogue.events, expressions, findings
        self.refusals: dict[Definition, UnsupportedError] = {}
        self.elements = {
            definition: Element(definition.name, definition.tag.place, definition.tag.label)
            for definition in catalogue.events.definitions
        }
        for definition in self.elements:
            with self._reading(definition):
                self._define(definition)
        for group, members in catalogue.groups.items():
            with self._reading(group):
                self._share_cause(group, [self.elements[member] for member in members])

    @contextmanager
    def _reading(self, definition: Definition) -> Iterator[None]:
        with self._findings.recording():
            try:
                yield
            except UnsupportedError as refusal:
                self.refusals[definition] = refusal

    def _define(self, definition: Definition) -> None:
        tag, element = definition.tag, self.elements[definition]
        if tag.kind == "define-gate":
            (formula,) = tag.holding(1)
            gate = self._input(formula, definition.scope)
            if formula.kind in CONNECTIVES:
                element.inputs, element.needed, element.negated = gate.inputs, gate.needed, gate.negated
            else:
                element.inputs = [gate]
        elif tag.kind == "define-house-event":
            element.life = house(False)
            for value in tag.holding(0, 1):
                if value.kind not in ("constant", "bool"):
                    raise value.unexpected(["constant"], "a <constant>")
                element.life = house(value.truth())
        elif tag.kind == "define-basic-event":
            for expression in tag.holding(0, 1):
                element.life = _life(self._chance(expression, definition), 1.0, expression.place)

    def _input(self, tag: Tag, scope: tuple[str, ...]) -> Element:
        if tag.kind not in _FORMULAS:
            raise tag.unexpected(_FORMULAS, "a formula")
        if tag.kind == "constant":
            return Element(None, tag.place, life=house(tag.truth()))
        if tag.kind in CONNECTIVES:
            return connected(tag, [self._checked_input(each, scope) for each in tag.holding(*CONNECTIVES[tag.kind])])
        tag.allow("name", *["type"] * (tag.kind == "event"))
        found, wanted = self._names.find(tag, scope), tag.one_of("type", _TYPES, tag.kind)
        if wanted not in ("event", found.kind):
            raise fault(f"'{found.name}' is a {found.kind}, not a {wanted}", tag.place)
        return self.elements[found]

    def _checked_input(self, tag: Tag, scope: tuple[str, ...]) -> Element:
        """A wrong input is recorded, and a constant takes its place, so that the others are checked too."""
        try:
            return self._input(tag, scope)
        except InputError as error:
            for problem in error.problems:
                self._findings.refuse(problem.message, problem.place or tag.place, problem.hint)
        return Element(None, tag.place, life=house(False))

    def _chance(self, expression: Tag, owner: Definition) -> Number | Life:
        value: Value = self._expressions.value(expression, owner.scope)
        if isinstance(value, Clock) and not value.unit:
            value = proportional(value, expression)
        if not isinstance(value, Number | Life):
            message = f"'{owner.name}': this function of the mission time is not supported"
            raise unsupported(message, expression.place, "use <exponential> or <Weibull>, which stay between 0 and 1")
        if isinstance(value, Number) and size_of(value) != 1:
            raise fault(f"'{owner.name}' needs a probability, not a value in {value.unit}", expression.place)
        highest = value.value if isinstance(value, Number) else value.share
        if not 0 <= highest <= 1:
            raise fault(f"'{owner.name}': {highest:g} is not a probability between 0 and 1", expression.place)
        return value

    def _factor(self, expression: Tag, group: Definition) -> float:
        if not isinstance(factor := self._chance(expression, group), Number):
            message = f"'{group.name}': a factor that depends on the mission time is not supported"
            raise unsupported(message, expression.place)
        return factor.value

    def _share_cause(self, group: Definition, members: list[Element]) -> None:
        """A member has failed when the event of any subset that holds it has occurred."""
        expression, factors = common_cause.parts(group, len(members))
        total, place = self._chance(expression, group), group.tag.place
        shares = common_cause.shares(group, len(members), [self._factor(factor, group) for factor in factors])
        for size, share in shares.items():
            life = _life(total, share, place)
            for subset in combinations(members, size):
                if size == 1:
                    event = Element(f"{subset[0].name} alone", subset[0].place, life=life)
                else:
                    names = [group.name] if size == len(members) else [str(member.name) for member in subset]
                    event = Element(f"{'+'.join(names)} common cause", place, group.tag.label, life)
                for member in subset:
                    member.inputs.append(event)


def _life(chance: Number | Life, share: float, place: Place) -> Node:
    """The node that is failed with share × chance."""
    if isinstance(chance, Number):
        return constant(chance.value, chance.rest) if share == 1 else constant(product(chance.value, share))
    share, life = product(share, chance.share), replace(chance.node, place=place)
    if share in (0, 1):
        return life if share else constant(0.0)
    return Node("choice", Choice((Member(life), Member(house(False))), (share, complement(share))))
