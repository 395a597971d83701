"""Units of time and rate, and their sizes in a model's own time unit."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from relcalc.formats.hints import did_you_mean, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.decimals import EXACT


class Unit(NamedTuple):
    name: str
    seconds: Decimal
    power: int = 1  # of time: -1 for a rate, which is one failure in `seconds`


_HOUR = Decimal(3600)
_SPELLINGS = {
    Unit("seconds", Decimal(1)): "s sec secs second seconds",
    Unit("minutes", Decimal(60)): "min mins minute minutes",
    Unit("hours", _HOUR): "h hr hrs hour hours",
    Unit("days", 24 * _HOUR): "d day days",
    Unit("weeks", 168 * _HOUR): "w wk wks week weeks",
    Unit("months", 730 * _HOUR): "mo month months",
    Unit("years", 8760 * _HOUR): "y yr yrs year years",
    Unit("FIT", 10**9 * _HOUR, -1): "fit fits",
    Unit("FPMH", 10**6 * _HOUR, -1): "fpmh",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
TIME_UNITS = tuple(unit.name for unit in _SPELLINGS if unit.power == 1)
_LABELS = ("tours", "pours", "gears", "wear")  # real words that are one letter from a unit


def canonical(time_unit: str) -> str:
    """`years` for `Years` or `yr`; a mere label, such as `cycles`, as it is."""
    unit = _UNITS.get(time_unit.casefold())
    return unit.name if unit and unit.power == 1 else time_unit


def misspelled(time_unit: str) -> str | None:
    """The unit that a label is one slip of the fingers away from: a letter added, lost or changed, or two swapped."""
    word = time_unit.casefold()
    if word in _UNITS or word in _LABELS:
        return None
    for name in TIME_UNITS:
        for spelling in (name, name.removesuffix("s")):
            start = next((at for at, letter in enumerate(spelling) if word[at : at + 1] != letter), len(spelling))
            typed, meant = word[start:], spelling[start:]
            swapped = typed[1::-1] + typed[2:] == meant
            if swapped or (len(word) > 3 and (typed[1:] in (meant, meant[1:]) or typed == meant[1:])):
                return name
    return None


def is_unit(word: str) -> bool:
    return word.casefold() in _UNITS


def is_label(word: str, time_unit: str | None) -> bool:
    """Whether the word names a time unit that is a mere label, such as `cycles`."""
    if not time_unit or time_unit in TIME_UNITS:
        return False
    return word.casefold().removesuffix("s") == time_unit.casefold().removesuffix("s")


@lru_cache(maxsize=256)
def lookup(word: str, time_unit: str | None) -> tuple[Decimal, int]:
    """The unit's size in the time unit, and its power of time."""
    spelling = word.casefold()
    unit = _UNITS.get(spelling)
    if is_label(word, time_unit):
        return Decimal(1), 1
    if unit is None:
        known = f"the units are {', '.join(unit.name for unit in _SPELLINGS)}; a parameter is written $name"
        # A letter more or less may be a prefix, as in ms or Mh, and dropping it would change the value.
        guess = did_you_mean(word, _UNITS) if len(word) > 2 and " " not in word else None
        hint = "write min or months" if spelling == "m" else guess or known
        raise Fault(f"unknown unit {quoted(word)}", hint)
    if time_unit is None:
        raise Fault(
            f"the unit {quoted(word)} cannot be converted, since the model has no time_unit",
            f"add a line such as 'time_unit: {unit.name if unit.power == 1 else 'hours'}' at the top",
        )
    if time_unit not in TIME_UNITS:
        guess = did_you_mean(time_unit, TIME_UNITS)
        raise Fault(
            f"the unit {quoted(word)} cannot be converted to the time_unit {quoted(time_unit)}",
            f"for time_unit, {guess}"
            if guess
            else f"give the value in {time_unit}, or set time_unit to hours, years or the like",
        )
    own = _UNITS[time_unit].seconds
    return (EXACT.divide(unit.seconds, own), 1) if unit.power == 1 else (EXACT.divide(own, unit.seconds), -1)
