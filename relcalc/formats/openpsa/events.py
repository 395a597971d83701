"""Open-PSA's gates, events and common-cause groups as elements of a fault tree."""

import math

from relcalc.errors import Place
from relcalc.formats.faulttree.elements import Element, complement, constant, product
from relcalc.formats.faulttree.findings import Findings, fault, number
from relcalc.formats.openpsa.expressions import Expressions
from relcalc.formats.openpsa.scopes import Catalogue, Definition
from relcalc.formats.openpsa.tags import Tag
from relcalc.formats.openpsa.values import Life, Number, Value, size_of
from relcalc.model.groups import Choice, Member
from relcalc.model.laws import Exponential
from relcalc.model.node import Node

_TYPES = ("gate", "basic-event", "house-event")
_CONNECTIVES = ("and", "or", "atleast")
_FORMULAS = (*_CONNECTIVES, *_TYPES, "event", "constant")


class Events:
    def __init__(self, catalogue: Catalogue, expressions: Expressions, findings: Findings) -> None:
        self._names, self._expressions, self._findings = catalogue.events, expressions, findings
        self.elements = {
            definition: Element(definition.name, definition.tag.place, definition.tag.label)
            for definition in catalogue.events.definitions
        }
        for definition in self.elements:
            with findings.recording():
                self._define(definition)
        for group, members in catalogue.groups.items():
            with findings.recording():
                self._share_cause(group, members)

    def _define(self, definition: Definition) -> None:
        tag, element = definition.tag, self.elements[definition]
        if tag.kind == "define-gate":
            (formula,) = tag.holding(1)
            if formula.kind in _CONNECTIVES:
                self._connect(element, formula, definition.scope)
            else:
                element.inputs = [self._input(formula, definition.scope)]
        elif tag.kind == "define-house-event":
            element.life = constant(0.0)
            for value in tag.holding(0, 1):
                if value.kind not in ("constant", "bool"):
                    raise value.unexpected(["constant"], "a <constant>")
                element.life = constant(float(value.truth()))
        elif tag.kind == "define-basic-event":
            for expression in tag.holding(0, 1):
                element.life = _life(self._chance(expression, definition), 1.0, expression.place)

    def _connect(self, gate: Element, formula: Tag, scope: tuple[str, ...]) -> None:
        content = formula.holding(1, math.inf)
        for tag in content:
            with self._findings.recording():
                gate.inputs.append(self._input(tag, scope))
        if formula.kind != "atleast":
            formula.allow()
            gate.needed = 1 if formula.kind == "or" else len(content)
            return
        formula.allow("min")
        needed = number(formula.required("min"), formula.place)
        if not (needed.is_integer() and 1 <= needed <= len(content)):
            raise fault(f"<atleast>: min must be a whole number from 1 to {len(content)}, its inputs", formula.place)
        gate.needed = int(needed)

    def _input(self, tag: Tag, scope: tuple[str, ...]) -> Element:
        if tag.kind not in _FORMULAS:
            raise tag.unexpected(_FORMULAS, "a formula")
        if tag.kind == "constant":
            return Element(None, tag.place, life=constant(float(tag.truth())))
        if tag.kind in _CONNECTIVES:
            gate = Element(None, tag.place)
            self._connect(gate, tag, scope)
            return gate
        tag.allow("name", *["type"] * (tag.kind == "event"))
        found, wanted = self._names.find(tag, scope), tag.one_of("type", _TYPES, tag.kind)
        if wanted not in ("event", found.kind):
            raise fault(f"'{found.name}' is a {found.kind}, not a {wanted}", tag.place)
        return self.elements[found]

    def _chance(self, expression: Tag, owner: Definition) -> Number | Life:
        value: Value = self._expressions.value(expression, owner.scope)
        if not isinstance(value, Number | Life):
            hint = "use <exponential> or <Weibull>, which stay between 0 and 1"
            raise fault(f"'{owner.name}': this function of the mission time is not supported", expression.place, hint)
        if isinstance(value, Number) and size_of(value) != 1:
            raise fault(f"'{owner.name}' needs a probability, not a value in {value.unit}", expression.place)
        highest = value.value if isinstance(value, Number) else value.share
        if not 0 <= highest <= 1:
            raise fault(f"'{owner.name}': {highest:g} is not a probability between 0 and 1", expression.place)
        return value

    def _share_cause(self, group: Definition, members: list[Definition]) -> None:
        """Each member fails alone with chance (1 - beta) Q, and all together with chance beta Q."""
        expression, factor = _beta_factor_parts(group, len(members))
        total, beta = self._chance(expression, group), self._chance(factor, group)
        if not isinstance(beta, Number):
            raise fault(f"'{group.name}': a factor that depends on the mission time is not supported", factor.place)
        place = group.tag.place
        common = Element(f"{group.name} common cause", place, group.tag.label, _life(total, beta.value, place))
        for element in map(self.elements.__getitem__, members):
            life = _life(total, complement(beta.value), element.place)
            element.inputs = [Element(f"{element.name} alone", element.place, life=life), common]


def _beta_factor_parts(group: Definition, size: int) -> tuple[Tag, Tag]:
    """The expressions of the distribution and of beta."""
    model = group.tag.one_of("model", ("beta-factor", "MGL", "alpha-factor", "phi-factor"))
    if model != "beta-factor":
        raise fault(f"'{group.name}': the {model} model is not supported", group.tag.place, "beta-factor is")
    parts = {"factor" if tag.kind == "factors" else tag.kind: tag for tag in group.tag.content}
    if set(parts) != {"members", "distribution", "factor"} or len(group.tag.content) != 3:
        raise fault(f"'{group.name}' needs one each of <members>, <distribution> and <factor>", group.tag.place)
    for part in parts.values():
        part.allow(*["level"] * (part.kind == "factor"))
    parts["members"].holding(2, math.inf)
    (factor,) = parts["factor"].holding(1) if parts["factor"].kind == "factors" else [parts["factor"]]
    if factor.kind != "factor":
        raise factor.unexpected(["factor"], "a <factor>")
    factor.allow("level")
    if number(factor.attributes.get("level", str(size)), factor.place) != size:
        raise fault(f"'{group.name}': the level of beta must be {size}, the number of members", factor.place)
    return parts["distribution"].holding(1)[0], factor.holding(1)[0]


def _life(chance: Number | Life, share: float, place: Place) -> Node:
    """The node whose F(t) is share × chance."""
    if isinstance(chance, Number):
        return constant(chance.value, chance.rest) if share == 1 else constant(product(chance.value, share))
    share = product(share, chance.share)
    life = Node("exponential" if isinstance(chance.law, Exponential) else "weibull", chance.law, place=place)
    if share in (0, 1):
        return life if share else constant(0.0)
    return Node("choice", Choice((Member(life), Member(constant(0.0))), (share, complement(share))))
