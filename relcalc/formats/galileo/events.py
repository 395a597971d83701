"""Galileo's basic events, in the spelling of Storm and DFTCalc."""

from collections.abc import Callable
from typing import NamedTuple

from relcalc import limits
from relcalc.formats.faulttree.elements import complement
from relcalc.formats.faulttree.findings import fault, unsupported
from relcalc.formats.galileo.parameters import Parameters
from relcalc.formats.galileo.statements import Word
from relcalc.formats.hints import did_you_mean
from relcalc.model.laws import Exponential, Gamma, Law, Lognormal, Probability, Weibull
from relcalc.model.node import Node

_Range = tuple[str, Callable[[float], bool]]
_NOT_NEGATIVE: _Range = ("at least 0", lambda value: value >= 0)
_POSITIVE: _Range = ("above 0", lambda value: value > 0)
_RANGES: dict[str, _Range] = {
    "lambda": _NOT_NEGATIVE,
    "phases": ("a whole number of at least 1", lambda value: 1 <= value <= limits.COUNT and value.is_integer()),
    "prob": ("between 0 and 1", lambda value: 0 <= value <= 1),
    "shape": _POSITIVE,
    "rate": _POSITIVE,
    "mean": ("between -690 and 690, as it is that of the logarithm", lambda value: abs(value) <= 690),
    "stddev": _POSITIVE,
    "dorm": _NOT_NEGATIVE,
    "repair": _NOT_NEGATIVE,
}

# Each with the value, if it has one, at which it changes nothing.
_UNSUPPORTED: dict[str, tuple[str, float | None]] = {
    "cov": ("imperfect coverage", 1),
    "res": ("restoration", 0),
    "repl": ("replication", 1),
    "interval": ("an inspection threshold", None),
    "maintain": ("maintenance", None),
    "prio": ("a repair priority", None),
    "aph": ("a distribution in another file", None),
}


class BasicEvent(NamedTuple):
    life: Node
    dormancy: float | None  # None when the file gives none


def basic_event(name: Word, words: list[Word], parameters: Parameters) -> BasicEvent:
    values = _attributes(name.text, words, parameters)
    dormancy, repair_rate = values.pop("dorm", None), values.pop("repair", 0.0)
    kind, law = _law(name, values)
    if repair_rate and isinstance(law, Probability):
        raise unsupported(f"'{name.text}': repair of an event with 'prob' is not supported", name.place)
    return BasicEvent(Node(kind, law, repair=Exponential(repair_rate) if repair_rate else None), dormancy)


def _attributes(event: str, words: list[Word], parameters: Parameters) -> dict[str, float]:
    values: dict[str, float] = {}
    for start in range(0, len(words), 3):
        key, *rest = words[start : start + 3]
        if len(rest) < 2 or rest[0].keyword != "=":
            raise fault(f"'{event}': expected NAME=VALUE at '{key.text}'", key.place, "such as lambda=0.001")
        if key.keyword in _UNSUPPORTED:
            meaning, neutral = _UNSUPPORTED[key.keyword]
            if neutral is None or parameters.value(rest[1]) != neutral:
                raise unsupported(f"'{event}': '{key.text}' ({meaning}) is not supported", key.place)
            continue
        if key.keyword not in _RANGES:
            raise fault(f"'{event}': unknown attribute '{key.text}'", key.place, did_you_mean(key.text, _RANGES))
        if key.keyword in values:
            raise fault(f"'{event}': '{key.text}' is given twice", key.place)
        values[key.keyword] = value = parameters.value(rest[1])
        wanted, holds = _RANGES[key.keyword]
        if not holds(value):
            raise fault(f"'{event}': '{key.text}' must be {wanted}", rest[1].place)
    return values


def _law(name: Word, values: dict[str, float]) -> tuple[str, Law]:
    given = set(values)
    if given == {"prob"}:
        return "probability", Probability(values["prob"], complement(values["prob"]))
    if given in ({"lambda"}, {"lambda", "phases"}):
        rate, phases = values["lambda"], values.get("phases", 1.0)
        return ("erlang", Gamma(phases, rate)) if phases > 1 and rate > 0 else ("exponential", Exponential(rate))
    if given == {"shape", "rate"}:
        return "weibull", Weibull(values["shape"], scale=values["rate"])
    if given == {"mean", "stddev"}:
        return "lognormal", Lognormal(values["mean"], values["stddev"])
    found = f"no distribution is given by {' with '.join(values)}" if values else "it has no distribution"
    hint = "give lambda, lambda with phases, prob, shape with rate, or mean with stddev"
    raise unsupported(f"'{name.text}': {found}", name.place, hint)
