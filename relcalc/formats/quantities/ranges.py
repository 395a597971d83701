"""Lists and ranges: `2,4`, `2:6`, `0:1:0.25`, `0:1:lin5`, `1e-6:1e-3:log4`, and the continuous `2..6`."""

import math
import re
from collections.abc import Callable

from relcalc import limits
from relcalc.errors import InputError, Problem
from relcalc.model.design import Axis

_FORMS = "write 2:6 for whole numbers, 0:1:0.25 for a step, 0:1:lin5 for five values, 1e-6:1e-3:log4 for equal ratios"
_COUNT = re.compile(r"(lin|log)\s*(\d{1,18})", re.IGNORECASE)
_UNIT = re.compile(r"[\d.)]\s*(?:/\s*)?(?![eE][-+]?\d)[a-zA-Z]")
_OTHER_RANGE = re.compile(r"(\d+(?:\.\d+)?)(?:-|\.{2,3}| to )(\d+(?:\.\d+)?)")
_BRACKETED = re.compile(r"^\s*\[(.*)\]\s*$")  # a list as a model file writes it
_OUTER_COMMA = re.compile(r",(?!(?:[^()]|\([^()]*\))*\))")  # not that of min(1, 2)
_GROUPED_DIGITS = re.compile(r"(?:^|[\[,])[1-9]\d{0,2},0\d\d(?![\d.])")
_DIGITS = 14  # of the values between the ends, so that three steps of 0.1 make 0.3


def split(text: str) -> list[str]:
    """The items of a comma-separated list."""
    return [item.strip() for item in _OUTER_COMMA.split(_BRACKETED.sub(r"\1", text))]


def values_of(text: str, read: Callable[[str], float]) -> list[float]:
    """The values of a list of numbers and ranges."""
    if _GROUPED_DIGITS.search(text):
        raise InputError("a comma separates values, so write a thousand as 1000")
    values: list[float] = []
    for item in split(text):
        if not item:
            raise InputError("a value is missing")
        values += expand(item, read)
        _check_count(len(values))
    return values


def axis(text: str, read: Callable[[str], float]) -> Axis:
    """The values of a list, or one continuous range."""
    if ".." not in text:
        return Axis(tuple(sorted(set(values_of(text, read)))))
    ends = [end.strip() for end in split(text)[0].split("..")]
    if len(split(text)) > 1 or len(ends) != 2 or not all(ends) or "..." in text or ":" in text:
        raise InputError([Problem("a continuous range has two ends, and stands alone", hint="write it like 10..3000")])
    low, high = values = [read(end) for end in ends]
    _units_of(ends, values)
    if low >= high:
        raise InputError([Problem("a continuous range must rise", hint="write its lower end first")])
    return Axis((low, high), continuous=True)


def _units_of(parts: list[str], values: list[float]) -> set[bool]:
    """Whether the parts of a range have units: all, or none. A parameter may have one of its own."""
    with_unit = {bool(_UNIT.search(part)) for part, value in zip(parts, values, strict=True) if value}
    if len(with_unit) > 1 and not any("$" in part for part in parts):
        raise InputError("give a unit to every part of a range, or to none")
    return with_unit


def expand(text: str, read: Callable[[str], float]) -> list[float]:
    """The values of a range, or the one value of anything else."""
    parts = [part.strip() for part in text.split(":")]
    if len(parts) == 1:
        if (ends := _OTHER_RANGE.fullmatch(text)) and float(ends[1]) < float(ends[2]):  # 2-6 is not meant as -4
            raise _wrong(f"a range is written {ends[1]}:{ends[2]}")
        return [read(text)]
    if len(parts) > 3 or not all(parts):
        raise _wrong("this is not a range")
    counted = _COUNT.fullmatch(parts[-1]) if len(parts) == 3 else None
    amounts = parts[:2] if counted else parts
    first, last, *step = values = [read(part) for part in amounts]
    if not all(map(math.isfinite, values)):
        raise _wrong("a range must be finite")
    with_unit = _units_of(amounts, values)
    if counted:
        return _spaced(first, last, int(counted[2]), logarithmic=counted[1].lower() == "log")
    if not step and (True in with_unit or first % 1 or last % 1):
        raise _wrong("a range needs a step or a count, unless its ends are plain whole numbers")
    return _stepped(first, last, step[0] if step else 1.0)


def _stepped(first: float, last: float, step: float) -> list[float]:
    if step == 0 or (step < 0 and first < last):
        raise _wrong("the step never reaches the end of the range")
    if abs(step) > abs(last - first) * (1 + 1e-9) > 0:
        raise _wrong("the step is longer than the range")
    step = math.copysign(step, last - first)
    steps = (last - first) / step + 1e-9
    _check_count(steps + 1)
    return [first, *(_tidy(first + index * step, step) for index in range(1, int(steps) + 1))]


def _spaced(first: float, last: float, count: int, logarithmic: bool) -> list[float]:
    if count < 2:
        raise _wrong("a range holds at least two values")
    _check_count(count)
    if not logarithmic:
        step = (last - first) / (count - 1)
        return [first, *(_tidy(first + index * step, step) for index in range(1, count - 1)), last]
    if min(first, last) <= 0:
        raise _wrong("both ends of a logarithmic range must be above 0")
    low, high = math.log10(first), math.log10(last)
    between = (10 ** (low + (high - low) * index / (count - 1)) for index in range(1, count - 1))
    return [first, *(float(f"{value:.{_DIGITS - 1}g}") for value in between), last]


def _tidy(value: float, step: float) -> float:
    if abs(value) < 1e-9 * abs(step):
        return 0.0
    return value if value.is_integer() else float(f"{value:.{_DIGITS}g}")


def _check_count(count: float) -> None:
    if count >= limits.SWEEP_POINTS + 1:
        raise InputError(f"the range is past the limit of {limits.SWEEP_POINTS:,} values")


def _wrong(message: str) -> InputError:
    return InputError([Problem(message, hint=_FORMS)])
