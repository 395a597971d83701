"""Requirements, such as `reliability(10) >= 0.99` or `$cost <= 130`."""

import re
from decimal import Decimal
from typing import Literal

from relcalc.formats.hints import quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.evaluation import Scope
from relcalc.formats.quantities.measured import expression, mentions_a_measure
from relcalc.formats.quantities.numbers import number
from relcalc.formats.yaml.grammar.forms import CHANCE, RATE, TIME, Number
from relcalc.model.expression import Expression
from relcalc.model.measures import Dimension, Term
from relcalc.model.system import Requirement

Relation = Literal["<", "<=", ">", ">="]

_BOUNDS = {Dimension.TIME: TIME, Dimension.RATE: RATE, Dimension.CHANCE: CHANCE, Dimension.NUMBER: Number(low=0)}
_RELATIONS: dict[str, Relation] = {"<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">="}
_MIRRORED: dict[Relation, Relation] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_EXAMPLES = "write it like mttf >= 5, reliability(10) >= 0.99 or $cost <= 130"


def sides(text: str) -> tuple[str, Relation, str]:
    parts = [part.strip() for part in re.split("([<>=≤≥]+)", text)]
    if len(parts) > 3:
        raise Fault(f"{quoted(text)} holds several conditions", "give them one by one, in a list or by --require")
    if len(parts) != 3 or parts[1] not in _RELATIONS or not all(parts):
        raise Fault(
            f"the requirement {quoted(text)} must compare a measure with a bound, by one of < <= > >=", _EXAMPLES
        )
    return parts[0], _RELATIONS[parts[1]], parts[2]


def requirement(text: str, scope: Scope) -> Requirement:
    """Where only one side holds measures, that side becomes the left."""
    text = text.strip()
    first, relation, second = sides(text)
    bound_is_measured = mentions_a_measure(second, scope.names)
    if bound_is_measured and not mentions_a_measure(first, scope.names):
        first, relation, second, bound_is_measured = second, _MIRRORED[relation], first, False
    left, power = expression(first, scope)
    if left.lone_term and not bound_is_measured:
        return Requirement(text, left, relation, _bound(second, left.lone_term, scope))
    right, other_power = expression(second, scope)
    if power and other_power and power != other_power:
        raise Fault(f"the sides of {quoted(text)} have unlike units", "compare a time with a time, a rate with a rate")
    return Requirement(text, left, relation, right)


def _bound(text: str, term: Term, scope: Scope) -> Expression:
    """The bound of a lone measure must have that measure's dimension and range."""
    found = number(text, _BOUNDS[term.measure.dimension], f"the bound of {term.measure.name}", scope)
    return Expression((Decimal(repr(found)),))
