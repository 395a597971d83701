"""Requirements, such as `reliability(10) >= 0.99`."""

import re
from typing import Literal

from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.evaluation import Scope
from relcalc.formats.quantities.numbers import number
from relcalc.formats.yaml.grammar.forms import CHANCE, DURATION, PERCENT_FAILED, RATE, TIME, Number
from relcalc.model.measures import NAMED, Argument, Dimension, Term
from relcalc.model.system import Requirement

_BOUNDS = {Dimension.TIME: TIME, Dimension.RATE: RATE, Dimension.CHANCE: CHANCE, Dimension.NUMBER: Number(low=0)}
_ARGUMENTS = {  # the form, its name in messages, and an example
    Argument.TIME: (TIME, "a time", "10"),
    Argument.PERCENT: (PERCENT_FAILED, "the percent failed", "10"),
    Argument.LEVEL: (CHANCE._replace(above=True, below=True), "a reliability", "0.9"),
    Argument.MISSION: (DURATION, "the length of a mission", "10"),
}
_NAMES = tuple(dict.fromkeys(name for name, _ in NAMED))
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
    measure = NAMED.get((name, argument is not None))
    if measure is None:
        if argument is not None:
            raise Fault(f"{name} takes no argument", f"write {name} {relation} {bound}")
        _, wanted, example = _ARGUMENTS[NAMED[name, True].argument]
        raise Fault(f"{name} needs {wanted}", f"write {name}({example})")
    at = None
    if argument is not None:
        at = number(argument.strip(), _ARGUMENTS[measure.argument][0], f"the argument of {name}", scope)
    limit = number(bound, _BOUNDS[measure.dimension], f"the bound of {name}", scope)
    return Requirement(text, Term(measure, at), _RELATIONS[relation], limit)


def _measure(text: str) -> tuple[str, str | None]:
    """The measure's name, and the text of its argument."""
    if re.fullmatch(r"[bB][0-9.]+", text):
        return "b", text[1:]
    word, bracket, rest = text.partition("(")
    name = word.strip().casefold()
    name = _LETTERS.get(name, name)
    if name not in _NAMES:
        hint = did_you_mean(name, _NAMES) or f"a requirement begins with {listed(_NAMES, 'or')}"
        raise Fault(f"unknown measure {quoted(word)}", hint)
    if bracket and not rest.endswith(")"):
        raise Fault(f"{quoted(text)} must end with the bracket round its argument", _EXAMPLES)
    return name, rest[:-1] if bracket else None
