"""The unit of a parts list's failure rates or MTBFs, as data sheets and handbooks write it in a heading."""

import re

from relcalc.formats.hints import quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities import units
from relcalc.formats.tables.headings import bracketed, folded

_MULTIPLES = {"thousand": 1e3, "k": 1e3, "million": 1e6, "mio": 1e6, "billion": 1e9}
_SHARES = {"%": 1e-2, "ppm": 1e-6}
# Other spellings, in the order in which they are replaced. Case is folded by then, so mh is a million hours.
_RESPELLINGS = (
    (r"^in |(?<=\d)[, ](?=000)| ?(/|per) ?(unit|part)$", ""),
    (r"−", "-"),
    (r"\*\*", "^"),
    (r"\bk(h|hrs?)\b", "thousand h"),
    (r"\bm(h|hrs?)\b", "million h"),
    (r"\ba$|\bannum$", "year"),
    (r" ?\b([a-z]+)\^?-1$", r"/\1"),
)
# A length of time. In 106 and 109, a superscript has lost its place. 10E6 is left out, since it is often meant as 1e6.
_SPAN = re.compile(rf"(?:10\^?([369])|(1e\+?\d\d?|10+)|({'|'.join(_MULTIPLES)}) )? ?([a-z]+)")
_PER = re.compile(r"(?:failures?|f|1|(%|ppm)|(?:[x×] ?)?(?:10\^?-|1?e-)(\d\d?))? ?(?:/|per) ?(.+)")
# A unit outside brackets. It runs from its first sign to the end, so that no factor in it is passed over.
_AFTER_NAME = re.compile(
    r"\b(?:fits?|fpmh)\b|(?:[\d/%]|\bper (?!part|unit)"
    r"|\b(?:[mb]illion|thousand|h|hrs?|hours?|days?|months?|y|yrs?|years?)\b).*"
)
_LONGEST = 200  # characters of a heading that are searched


def units_in(heading: str) -> list[str]:
    """What is in brackets, and any unit outside them."""
    outside = folded(re.sub(r"[(\[{].*[)\]}]", " ", heading[:_LONGEST]).replace("_", " "))
    return [text for text in (bracketed(heading), *_AFTER_NAME.findall(outside)) if text]


def unit_size(written: str, role: str, time_unit: str | None) -> float:
    """What turns a rate or an MTBF in this unit into one in the model's. Raises Fault."""
    text = folded(written)
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    if role == "mtbf":
        size = _span(text.removeprefix("/").strip(), time_unit)  # MTBF/h is the MTBF in hours
    elif (per := _PER.fullmatch(text)) and (span := _span(per[3], time_unit)):
        size = (10.0 ** -int(per[2]) if per[2] else _SHARES.get(per[1], 1.0)) / span
    else:
        size = _known(text, -1, time_unit)
    if size is None:
        examples = "(h) or (years)" if role == "mtbf" else "(FIT), (FPMH), (1/h) or (per million hours)"
        raise Fault(f"the unit {quoted(written)} is not known for the {role}", f"write one such as {examples}")
    return size


def _span(text: str, time_unit: str | None) -> float | None:
    if not (found := _SPAN.fullmatch(text)) or (size := _known(found[4], 1, time_unit)) is None:
        return None
    return size * (10.0 ** int(found[1]) if found[1] else float(found[2] or _MULTIPLES.get(found[3], 1.0)))


def _known(word: str, power: int, time_unit: str | None) -> float | None:
    """The size of a unit that models know, if it is this power of a time."""
    if units.is_unit(word) or (time_unit and word.removesuffix("s") == time_unit.casefold().removesuffix("s")):
        size, its_power = units.lookup(word, time_unit)
        if its_power == power:
            return float(size)
    return None
