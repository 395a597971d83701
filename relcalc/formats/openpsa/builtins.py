"""Open-PSA's built-in functions of time, in hours."""

import math
from collections.abc import Callable
from typing import NamedTuple

from relcalc.formats.faulttree.elements import complement, house
from relcalc.formats.faulttree.findings import fault, unsupported
from relcalc.formats.openpsa.tags import Tag
from relcalc.formats.openpsa.values import (
    RATES,
    TIMES,
    Clock,
    Life,
    Number,
    Value,
    exponential,
    finite,
    parameter,
    size_of,
)
from relcalc.model.groups import Choice, Member
from relcalc.model.laws import Exponential, Weibull
from relcalc.model.node import Node
from relcalc.model.service import ProofTest
from relcalc.model.state_diagram import StateDiagram, Transition

_AT_A_TEST = 1e-15  # relative: a time this close after a test is that test's own, but for rounding


class _Function(NamedTuple):
    """`at` takes the arguments and a fixed time. `over_time` takes them and the speed of the clock."""

    roles: dict[str, dict[str, float]]  # the arguments before the time, each with the units that it may have
    at: Callable[..., Number]
    over_time: Callable[..., Node]
    positive: tuple[str, ...] = ()


def distribution(tag: Tag, arguments: list[Value]) -> Number | Life:
    """The chance of being failed at the time that is the last argument."""
    forms = BUILT_INS[tag.kind]
    if tag.kind == "periodic-test" and len(arguments) == 11:
        hint = "the forms with 4 and 5 arguments are, whose tests take no time and miss nothing"
        raise unsupported("<periodic-test> with 11 arguments is not supported", tag.place, hint)
    if (function := next((form for form in forms if len(form.roles) + 1 == len(arguments)), None)) is None:
        counts = " or ".join(str(len(form.roles) + 1) for form in forms)
        raise fault(f"<{tag.kind}> takes {counts} elements, not {len(arguments)}", tag.place)
    converting = any(size_of(argument) != 1 for argument in arguments)
    roles = zip(arguments, [*function.roles.items(), ("time", TIMES)], strict=True)
    try:
        given = {role: _in_hours(tag, argument, role, units, converting) for argument, (role, units) in roles}
        if not all(given[role] for role in function.positive):
            raise fault(f"the {' and the '.join(function.positive)} of <{tag.kind}> must be above 0", tag.place)
        if given.get("failure on demand", 0.0) > 1:
            raise fault(f"the failure on demand of <{tag.kind}> is a probability, so at most 1", tag.place)
        if isinstance(arguments[-1], Clock) and given["time"]:
            return Life(function.over_time(*given.values()))
        return function.at(*given.values())
    except OverflowError:
        raise fault(f"the arguments of <{tag.kind}> are too large or too small to compute with", tag.place) from None


def _chance(cumulative_hazard: float) -> Number:
    return Number(-math.expm1(-cumulative_hazard), rest=math.exp(-cumulative_hazard))


def _scaled(rate: float, speed: float) -> float:
    return rate and parameter(rate * speed)


def _weibull(scale: float, shape: float, shift: float, speed: float) -> Node:
    return Node("weibull", Weibull(parameter(shape), parameter(scale / speed), finite(shift / speed)))


def _glm_at(demand: float, rate: float, repair: float, time: float) -> Number:
    total = rate + repair
    unchanged, changed = math.exp(-total * time), -math.expm1(-total * time) / (total or 1.0)
    return Number(demand * unchanged + rate * changed, rest=complement(demand) * unchanged + repair * changed)


def _glm(demand: float, rate: float, repair: float, speed: float) -> Node:
    """Open-PSA's GLM: a repairable component that is failed from the start with the chance `demand`."""
    rate, repair = _scaled(rate, speed), _scaled(repair, speed)
    starts_up = Node("exponential", Exponential(rate), repair=Exponential(repair) if repair and rate else None)
    moves = Transition(0, 1, rate), Transition(1, 0, repair)
    starts_down = Node("markov", StateDiagram(("up", "down"), 1, frozenset([1]), moves)) if repair else house(True)
    if demand in (0, 1) and repair:
        return starts_down if demand else starts_up
    paths = Choice((Member(starts_up), Member(starts_down)), (complement(demand), demand))
    return Node("choice", paths) if demand else starts_up


def _tested(rate: float, repair: float | None, interval: float, first: float, speed: float) -> Node:
    """A periodically tested component. Without a repair rate, what a test finds is renewed at once."""
    if not rate or repair == 0:
        return exponential(_scaled(rate, speed))
    test = ProofTest(parameter(interval / speed), parameter((first or interval) / speed))
    mended = None if repair is None else Exponential(_scaled(repair, speed))
    return Node("exponential", Exponential(_scaled(rate, speed)), repair=mended, test=test)


def _tested_at(rate: float, repair: float | None, interval: float, first: float, time: float) -> Number:
    """At a test's own instant, the value just before it."""
    periods = math.ceil((time * (1 - _AT_A_TEST) - first) / interval) - 1
    if periods < 0 or repair == 0:
        return _chance(rate * time)
    since = time - first - periods * interval
    if repair is None:
        return _chance(rate * since)

    def still_down(span: float) -> float:
        """After a test that found it failed: not yet repaired, or repaired and failed again."""
        gap = abs(repair - rate)
        up = repair * math.exp(-min(rate, repair) * span) * (-math.expm1(-gap * span) / gap if gap else span)
        return 1 - up

    # The chance of being found failed goes from one test to the next as fresh + carried × itself.
    fresh = _chance(rate * interval).value
    carried = still_down(interval) - fresh
    found = _chance(rate * first).value * carried**periods + fresh * (1 - carried**periods) / (1 - carried or 1.0)
    return Number((1 - found) * _chance(rate * since).value + found * still_down(since))


_TESTS = {"test interval": TIMES, "time of the first test": TIMES}
BUILT_INS: dict[str, list[_Function]] = {
    "exponential": [
        _Function({"rate": RATES}, lambda rate, t: _chance(rate * t), lambda rate, s: exponential(_scaled(rate, s)))
    ],
    "Weibull": [
        _Function(
            {"scale": TIMES, "shape": {}, "time shift": TIMES},
            lambda scale, shape, shift, time: _chance((max(time - shift, 0.0) / scale) ** shape),
            _weibull,
            ("scale", "shape"),
        )
    ],
    "GLM": [_Function({"failure on demand": {}, "rate": RATES, "repair rate": RATES}, _glm_at, _glm)],
    "periodic-test": [
        _Function(
            {"rate": RATES, **_TESTS},
            lambda rate, *rest: _tested_at(rate, None, *rest),
            lambda rate, *rest: _tested(rate, None, *rest),
            ("test interval",),
        ),
        _Function({"rate": RATES, "repair rate": RATES, **_TESTS}, _tested_at, _tested, ("test interval",)),
    ],
}


def _in_hours(tag: Tag, argument: Value, role: str, units: dict[str, float], converting: bool) -> float:
    about = f"the {role} of <{tag.kind}>"
    if isinstance(argument, Clock) and role == "time":
        value, unit = argument.speed, argument.unit
    elif isinstance(argument, Number):
        value, unit = argument.value, argument.unit
    else:
        raise unsupported(f"{about} is a function of time, which is not supported", tag.place)
    if value < 0:
        raise fault(f"{about} cannot be negative", tag.place)
    if unit not in units and (unit in TIMES or unit in RATES):
        raise fault(f"{about} cannot be in {unit}", tag.place)
    if converting and units and value and unit not in units:
        hint = "make it a parameter with a unit, or give everything in hours"
        raise fault(f"{about} has no unit, while another argument is in years or FIT", tag.place, hint)
    return finite(value * size_of(argument))
