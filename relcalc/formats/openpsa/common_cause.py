"""Open-PSA's common-cause models: each subset of a group's members fails together by an event of its own."""

import math
from collections.abc import Callable

from relcalc import limits
from relcalc.formats.faulttree.elements import complement, product
from relcalc.formats.faulttree.findings import fault, number
from relcalc.formats.openpsa.scopes import Definition
from relcalc.formats.openpsa.tags import Tag

_PHI_ROUNDING = 1e-4  # of their sum; factors are published to a few digits

Shares = dict[int, float]  # size of a subset -> the probability of its event, over a member's total


def parts(group: Definition, size: int) -> tuple[Tag, list[Tag]]:
    """The expression of a member's total probability, and those of the factors from the lowest level up."""
    model = group.tag.one_of("model", _MODELS)
    found = {"factor" if tag.kind == "factors" else tag.kind: tag for tag in group.tag.content}
    if set(found) != {"members", "distribution", "factor"} or len(group.tag.content) != 3:
        raise fault(f"'{group.name}' needs one each of <members>, <distribution> and <factor>", group.tag.place)
    for part in found.values():
        part.allow(*["level"] * (part.kind == "factor"))
    found["members"].holding(2, math.inf)
    lowest = {"beta-factor": size, "MGL": 2}.get(model, 1)
    listed = found["factor"].holding(1, size - lowest + 1) if found["factor"].kind == "factors" else [found["factor"]]
    factors: dict[float, Tag] = {}
    level = lowest - 1.0
    for factor in listed:
        if factor.kind != "factor":
            raise factor.unexpected(["factor"], "a <factor>")
        factor.allow("level")
        level = number(factor.attributes.get("level", str(level + 1)), factor.place)
        if model == "beta-factor" and level != size:
            raise fault(f"'{group.name}': the level of beta must be {size}, the number of members", factor.place)
        if level in factors or level not in range(lowest, lowest + len(listed)):
            message = f"'{group.name}': the levels of {model} factors run from {lowest}, each once and with no gap"
            raise fault(message, factor.place)
        factors[level] = factor.holding(1)[0]
    return found["distribution"].holding(1)[0], [factors[level] for level in sorted(factors)]


def shares(group: Definition, size: int, factors: list[float]) -> Shares:
    model = group.tag.required("model")
    if model != "beta-factor":
        highest = len(factors) + (model == "MGL")
        if size > limits.COMMON_CAUSE_EVENTS or _subsets(size, highest) > limits.COMMON_CAUSE_EVENTS:
            message = f"'{group.name}' has more common-cause events than the limit of {limits.COMMON_CAUSE_EVENTS:,}"
            raise fault(message, group.tag.place, "give fewer levels, or use the beta-factor model")
    if model == "phi-factor" and abs(math.fsum(factors) - 1) > _PHI_ROUNDING:
        raise fault(f"'{group.name}': the phi factors sum to {math.fsum(factors):g}, not 1", group.tag.place)
    if model == "alpha-factor" and not any(factors):
        raise fault(f"'{group.name}': the alpha factors are all 0", group.tag.place)
    return _MODELS[model](size, factors)


def _subsets(size: int, highest: int) -> int:
    """The number of subsets. Counting stops once it is past the limit."""
    return sum(math.comb(size, k) for k in range(1, min(highest, limits.COMMON_CAUSE_EVENTS.bit_length()) + 1))


def _multiple_greek_letter(size: int, factors: list[float]) -> Shares:
    found, reached = {}, 1.0  # the chance that a failure is of at least k members
    for k, onward in enumerate([*factors, 0.0], 1):
        found[k] = product(reached, complement(onward)) / math.comb(size - 1, k - 1)
        reached = product(reached, onward)
    return found


def _alpha(size: int, factors: list[float]) -> Shares:
    """The alpha-factor model, in its form for tests that are not staggered."""
    total = math.fsum(k * alpha for k, alpha in enumerate(factors, 1))
    return {k: k * alpha / total / math.comb(size - 1, k - 1) for k, alpha in enumerate(factors, 1)}


_MODELS: dict[str, Callable[[int, list[float]], Shares]] = {
    "beta-factor": lambda size, factors: {1: complement(factors[0]), size: factors[0]},
    "MGL": _multiple_greek_letter,
    "alpha-factor": _alpha,
    "phi-factor": lambda size, factors: dict(enumerate(factors, 1)),
}
