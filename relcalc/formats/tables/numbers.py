"""Columns of numbers, with either decimal mark and any separator of thousands."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from relcalc.formats.hints import quoted
from relcalc.formats.tables.layout import DECIMAL_MARKS, Layout
from relcalc.formats.tables.table import Table

_BLANKS = frozenset(("", "-", "--", "–", "—", "*", ".", "na", "n/a", "nan", "null", "none"))
_INFINITE = frozenset(("inf", "+inf", "infinity", "∞"))
_PLAIN = str.maketrans(
    {"−": "-", "．": ".", "\u200b": None, "\u200e": None, "\u200f": None} | dict.fromkeys("\xa0\u202f\u2009", " ")
)
_CELL = re.compile(r"([-+]?[\d.,'’ ]*[\d.])([eE][-+]?\d+)? ?([^\W\d_]+\.?)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}\b|\d{1,2}[-/ ][^\W\d]{3,9}\.?[-/ ]\d{2,4}|[^\W\d]{3,9}\.? \d{1,2},? \d{4}"
)
_CLOCK = re.compile(r"\d+:\d\d")
_LONGEST = 100  # characters of a number
_VALID = {
    mark: re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}((,\d\d)*([{group}'’ ])\d{{3}}(\4\d{{3}})*))([{mark}]\d*)?")
    for mark, group in ((".", ","), (",", "."))
}
_TO_FLOAT = {".": str.maketrans("", "", ",'’ "), ",": str.maketrans(",", ".", ".'’ ")}


class Column(NamedTuple):
    values: list[float]  # NaN for an empty cell
    unit: str | None = None  # written after the numbers


def read_numbers(table: Table, roles: Mapping[str, int], layout: Layout, whole: Collection[str]) -> dict[str, Column]:
    """The columns of these roles. The roles in `whole` hold counts. Raises InputError."""
    plain = {role: _plain(table.columns[index]) for role, index in roles.items()}
    if layout.decimal != "comma" and None not in plain.values() and _points_are_decimal(table, roles, layout, whole):
        return {role: Column(values) for role, values in plain.items() if values is not None}
    mark = DECIMAL_MARKS[layout.decimal] if layout.decimal else _decimal_mark(table, roles, layout, whole)
    if mark == ",":
        table.notes.append("Numbers have a decimal comma.")
    columns = {role: _column(table, index, role, mark, role in whole) for role, index in roles.items()}
    table.raise_any()
    return columns


def _plain(cells: list[str]) -> list[float] | None:
    """The short way, for a column that Python reads as it stands."""
    try:
        values = list(map(float, cells))
    except ValueError:
        try:
            values = [float(cell) if cell else math.nan for cell in cells]
        except ValueError:
            return None
    return None if "_" in "".join(cells) else values


def _points_are_decimal(table: Table, roles: Mapping[str, int], layout: Layout, whole: Collection[str]) -> bool:
    """Whether a point is the decimal mark, in columns that hold no comma."""
    if any("." in "".join(table.columns[index]) for role, index in roles.items() if role in whole):
        return False
    return (
        bool(layout.decimal) or table.separator not in (";", "\t") or _decimal_mark(table, roles, layout, whole) == "."
    )


def _marked(table: Table, roles: Mapping[str, int]) -> Iterator[tuple[str, int, str]]:
    """The role, row and digits of each number that holds a point or a comma."""
    for role, index in roles.items():
        for row, cell in enumerate(table.columns[index]):
            if ("." in cell or "," in cell) and (parts := _parts(cell)):
                yield role, row, parts[1] + "0" * bool(parts[2])  # with an exponent, no mark separates thousands


def _decimal_mark(table: Table, roles: Mapping[str, int], layout: Layout, whole: Collection[str]) -> str:
    """The decimal mark of the first number that can be read in only one way."""
    unsure: dict[str, tuple[int, int]] = {}
    for role, row, digits in _marked(table, roles):
        if not _EITHER_WAY.fullmatch(digits):
            if len(marks := [mark for mark, valid in _VALID.items() if valid.fullmatch(digits)]) == 1:
                return marks[0]
        elif role in whole and not digits.endswith(".000"):
            return "," if "." in digits else "."
        elif role not in whole:
            unsure.setdefault(digits[-4], (row, roles[role]))
    if "," not in unsure and (not unsure or _writes_points(table, unsure["."][1])):
        return "."
    row, index = unsure.get(",") or unsure["."]
    cell = table.columns[index][row].strip()
    digits = re.sub(r"[^\d.,]", "", cell)
    message = f"{quoted(cell)} could be {digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}"
    hint = f"name the decimal mark, with {layout.option('decimal', 'point')} or {layout.option('decimal', 'comma')}"
    raise table.stop(row, index, message, hint)


def _writes_points(table: Table, index: int) -> bool:
    """Whether 1.234 is safely a fraction. Programs that write 1.234 for a thousand put no commas between cells."""
    if table.separator == "\t":
        return all("." in cell or not cell.strip() for cell in table.columns[index])
    return table.separator != ";"


def _parts(cell: str) -> re.Match[str] | None:
    if len(cell) > _LONGEST:
        return None
    return _CELL.fullmatch((cell if cell.isascii() else cell.translate(_PLAIN)).strip().removeprefix("'"))


def _column(table: Table, index: int, role: str, mark: str, whole: bool) -> Column:
    cells = table.columns[index]
    text = "\n".join(cells)
    values = _plain(text.replace(",", ".").split("\n")) if mark == "," and "." not in text and not whole else None
    if values and len(values) == len(cells):
        return Column(values)
    values, units, valid, to_float = [], dict[str | None, int](), _VALID[mark], _TO_FLOAT[mark]
    for row, cell in enumerate(cells):
        parts = _parts(cell)
        if parts and valid.fullmatch(parts[1]) and parts[1].strip("+-.,"):
            if whole and _EITHER_WAY.fullmatch(parts[1]) and parts[1].endswith(f"{mark}000"):
                table.refuse(row, index, f"{quoted(cell)} may be a count of thousands", "write it with digits alone")
            values.append(float(parts[1].translate(to_float) + (parts[2] or "")))
            units.setdefault(parts[3] and parts[3].casefold().rstrip("."), row)
            continue
        word = cell.strip().casefold()
        values.append(math.inf if word in _INFINITE else math.nan)
        if word not in _BLANKS and word not in _INFINITE:
            _refuse(table, row, index, role, mark)
    if len(units) > 1:
        (first, _), (_, row) = list(units.items())[:2]
        message = f"the {role} {quoted(cells[row])} is not written like those above it, which have "
        hint = "give all in one unit, and name it in the heading"
        table.refuse(row, index, message + (f"the unit {quoted(first)}" if first else "no unit"), hint)
    return Column(values, next(iter(units), None))


def _refuse(table: Table, row: int, index: int, role: str, mark: str) -> None:
    cell = table.columns[index][row].strip()
    if _DATE.match(cell):
        hint = (
            "add a column of ages: the date of the failure, or of the last check, less the date of entry into service"
        )
        raise table.stop(row, index, f"{quoted(cell)} is a date, but the {role} must be a number", hint)
    if _CLOCK.search(cell[:_LONGEST]):
        hint = "write hours as a plain number, such as 12.5 for 12:30"
        raise table.stop(row, index, f"{quoted(cell)} is a clock time, but the {role} must be a number", hint)
    other = (parts := _parts(cell)) and any(valid.fullmatch(parts[1]) for valid in _VALID.values())
    name = "point" if mark == "." else "comma"
    hint = f"the other numbers have a decimal {name}" if other else "correct the cell, or begin its row with #"
    table.refuse(row, index, f"the {role} {quoted(cell)} is not a number", hint)
