"""Open-PSA's connectives as gates of a fault tree. All of them are written with votes and `not`."""

import math
from collections.abc import Callable

from relcalc.formats.faulttree.elements import Element, house
from relcalc.formats.faulttree.findings import fault, number
from relcalc.formats.openpsa.tags import Tag

# The fewest and the most inputs of each.
CONNECTIVES: dict[str, tuple[int, float]] = {
    **dict.fromkeys(["and", "or", "atleast", "nand", "nor", "xor", "cardinality"], (1, math.inf)),
    "not": (1, 1),
    "iff": (2, 2),
    "imply": (2, 2),
}
_BOUNDS = {"atleast": ("min",), "cardinality": ("min", "max")}


def connected(formula: Tag, inputs: list[Element]) -> Element:
    """A gate without a name."""
    formula.allow(*_BOUNDS.get(formula.kind, ()))
    place, n = formula.place, len(formula.content)

    def at_least(needed: int, *of: Element) -> Element:
        return Element(None, place, inputs=list(of), needed=needed)

    def negated(of: Element) -> Element:
        return Element(None, place, inputs=[of], negated=True)

    def odd(of: list[Element]) -> Element:
        if len(of) < 2:
            return at_least(1, *of)
        first, second = (half[0] if len(half) == 1 else odd(half) for half in (of[: len(of) // 2], of[len(of) // 2 :]))
        return at_least(1, at_least(2, first, negated(second)), at_least(2, negated(first), second))

    def between() -> Element:
        least = _bound(formula, "min", 0, n)
        most = _bound(formula, "max", least, math.inf)
        bounds = [at_least(least, *inputs)] * (least > 0) + [negated(at_least(most + 1, *inputs))] * (most < n)
        return at_least(len(bounds), *bounds) if bounds else at_least(1, always(), *inputs)

    def always() -> Element:
        return Element(None, place, life=house(True))

    gates: dict[str, Callable[[], Element]] = {
        "and": lambda: at_least(n, *inputs),
        "or": lambda: at_least(1, *inputs),
        "atleast": lambda: at_least(_bound(formula, "min", 1, n), *inputs),
        "not": lambda: negated(*inputs),
        "nand": lambda: negated(at_least(n, *inputs)),
        "nor": lambda: negated(at_least(1, *inputs)),
        "xor": lambda: odd(inputs),
        "iff": lambda: at_least(1, at_least(2, *inputs), at_least(2, *map(negated, inputs))),
        "imply": lambda: at_least(1, negated(inputs[0]), inputs[1]),
        "cardinality": between,
    }
    return gates[formula.kind]()


def _bound(formula: Tag, name: str, least: int, most: float) -> int:
    value = number(formula.required(name), formula.place)
    if not (value.is_integer() and least <= value <= most):
        span = f"from {least} to {most}, its inputs" if most < math.inf else f"no less than min, which is {least}"
        raise fault(f"<{formula.kind}>: {name} must be a whole number {span}", formula.place)
    return int(value)
