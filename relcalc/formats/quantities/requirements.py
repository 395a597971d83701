"""Requirements, such as `reliability(10) >= 0.99`."""

import re
from typing import Literal, NamedTuple

from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.evaluation import Scope
from relcalc.formats.quantities.numbers import number
from relcalc.formats.yaml.grammar.forms import CHANCE, PERCENT_FAILED, RATE, TIME, Number
from relcalc.model.system import Requirement


class _Measure(NamedTuple):
    bound: Number
    argument: Number | None = None
    optional: bool = False


_MEASURES = {
    "mttf": _Measure(TIME),
    "mtbf": _Measure(TIME),
    "mttr": _Measure(TIME),
    "availability": _Measure(CHANCE, TIME, optional=True),
    "unavailability": _Measure(CHANCE, TIME, optional=True),
    "reliability": _Measure(CHANCE, TIME),
    "unreliability": _Measure(CHANCE, TIME),
    "hazard": _Measure(RATE, TIME),
    "b": _Measure(TIME, PERCENT_FAILED),
}
_LETTERS = {"r": "reliability", "f": "unreliability"}
_RELATIONS: dict[str, Literal["<", "<=", ">", ">="]] = {
    "<": "<",
    "<=": "<=",
    "≤": "<=",
    ">": ">",
    ">=": ">=",
    "≥": ">=",
}
_EXAMPLES = "write it like mttf >= 5, reliability(10) >= 0.99 or b(10) > 2 years"


def requirement(text: str, scope: Scope) -> Requirement:
    text = text.strip()
    parts = [part.strip() for part in re.split("([<>=≤≥]+)", text)]
    if len(parts) > 3:
        raise Fault(f"{quoted(text)} holds several conditions", "give them one by one, in a list or by --require")
    if len(parts) != 3 or parts[1] not in _RELATIONS or not all(parts):
        raise Fault(
            f"the requirement {quoted(text)} must compare a measure with a bound, by one of < <= > >=", _EXAMPLES
        )
    left, relation, bound = parts
    name, argument = _measure(left)
    measure = _MEASURES[name]
    if argument is None and measure.argument and not measure.optional:
        raise Fault(f"{name} needs {'the percent failed' if name == 'b' else 'a time'}", f"write {name}(10)")
    at = None
    if argument is not None:
        if measure.argument is None:
            raise Fault(f"{name} takes no argument", f"write {name} {relation} {bound}")
        at = number(argument.strip(), measure.argument, f"the argument of {name}", scope)
    return Requirement(
        text, name, at, _RELATIONS[relation], number(bound, measure.bound, f"the bound of {name}", scope)
    )


def _measure(text: str) -> tuple[str, str | None]:
    """The measure's name, and the text of its argument."""
    if re.fullmatch(r"[bB][0-9.]+", text):
        return "b", text[1:]
    word, bracket, rest = text.partition("(")
    name = word.strip().casefold()
    name = _LETTERS.get(name, name)
    if name not in _MEASURES:
        hint = did_you_mean(name, _MEASURES) or f"a requirement begins with {listed(_MEASURES, 'or')}"
        raise Fault(f"unknown measure {quoted(word)}", hint)
    if bracket and not rest.endswith(")"):
        raise Fault(f"{quoted(text)} must end with the bracket round its argument", _EXAMPLES)
    return name, rest[:-1] if bracket else None
