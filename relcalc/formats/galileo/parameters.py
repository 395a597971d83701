"""The values of a Galileo file: numbers, fractions, and arithmetic on the names that `param` declares."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from relcalc.formats.faulttree.findings import fault, number
from relcalc.formats.galileo.statements import Word
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.evaluation import Quantity, Scope
from relcalc.formats.quantities.expressions import NAME


def declaration(words: list[Word]) -> Word | None:
    """The name in a statement `param NAME`."""
    return words[1] if len(words) == 2 and words[0].keyword == "param" else None


class Parameters:
    def __init__(self, names: Iterable[str], values: Mapping[str, float]) -> None:
        self._names, self._values = set(names), values

    def value(self, word: Word) -> float:
        text, place, _ = word
        if used := [name for name in re.findall(rf"(?<![\w.]){NAME}", text) if name in self._names]:
            return self._computed(word, used)
        numerator, slash, denominator = text.partition("/")
        if not slash:
            return number(text, place)
        divisor = number(denominator, place)
        if divisor == 0:
            raise fault(f"{text} divides by zero", place)
        return number(repr(number(numerator, place) / divisor), place)

    def _computed(self, word: Word, used: list[str]) -> float:
        if missing := next((name for name in used if name not in self._values), None):
            raise fault(f"the parameter '{missing}' has no value", word.place, f"give one with --set {missing}=VALUE")
        scope = Scope(None, self._values, lambda name: Quantity(Decimal(repr(self._values[name]))), bare_names=True)
        try:
            return float(scope.quantity(word.text, 0).value) + 0.0
        except Fault as error:
            raise fault(error.message, word.place, error.hint) from None
