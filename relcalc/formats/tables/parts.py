"""A parts list: a name, a quantity, and a failure rate or an MTBF in each row."""

import math
from typing import NamedTuple

from relcalc import limits
from relcalc.errors import Place
from relcalc.formats.hints import quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.decimals import LARGEST, SMALLEST
from relcalc.formats.tables.headings import Role, Vocabulary, described, named
from relcalc.formats.tables.layout import Layout
from relcalc.formats.tables.numbers import Column, read_numbers
from relcalc.formats.tables.part_units import unit_size, units_in
from relcalc.formats.tables.reader import read_table
from relcalc.formats.tables.sums import set_aside_sums
from relcalc.formats.tables.table import Table, too_large

_UNIT_WORDS = "in per h hr hrs hour hours day days month months y yr yrs year years million billion 1 10 6 9 1e6 1e9"
_ROLES = {
    "rate": Role.of(
        "rate lambda λ λp fit fits fpmh fr failures ausfallrate", f"failure unit part each predicted {_UNIT_WORDS}"
    ),
    "mtbf": Role.of("mtbf mttf", f"unit part each {_UNIT_WORDS}"),
    "quantity": Role.of("quantity qty count n pcs pieces anzahl menge", "used of parts per board unit"),
    "name": Role.of("name part component item reference ref refdes designator designators bauteil", "des"),
}
_ROUNDED = 0.05  # by which a row's rate and MTBF may disagree


class Part(NamedTuple):
    name: str | None
    quantity: int
    rate: float  # in the model's time unit
    place: Place


class PartsList(NamedTuple):
    parts: list[Part]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_parts(data: bytes, file: str, layout: Layout, time_unit: str | None) -> PartsList:
    """Raises InputError."""
    vocabulary = Vocabulary(_ROLES, ("rate", "mtbf"), layout, harmless=("name",))
    table = read_table(data, file, vocabulary.score, layout)
    columns = vocabulary.columns(table)
    if not (given := [role for role in ("rate", "mtbf") if role in columns]):
        hint = f"head one 'Failure rate (FIT)' or 'MTBF (h)', or name it with {layout.column_option('rate')}"
        raise table.bad_header(0, "the parts list has no column of failure rates or MTBFs", hint)
    if len(table.lines) > limits.PARTS:
        raise too_large(file, f"{limits.PARTS:,} rows in a parts list")
    if "name" not in columns and 0 not in columns.values():
        columns["name"] = 0
    table.notes += described(table, columns)
    if "quantity" not in columns:
        table.warnings.append(f"{file} has no column of quantities, so each row is one part")
    set_aside_sums(table)
    numeric = {role: index for role, index in columns.items() if role != "name"}
    numbers = read_numbers(table, numeric, layout, whole=("quantity",))
    sizes: dict[str, float] = {
        role: _column_unit(table, columns[role], role, numbers[role], time_unit) for role in given
    }
    parts = [part for row in range(len(table.lines)) if (part := _part(table, row, columns, numbers, sizes))]
    table.raise_any()
    if not parts:
        raise table.bad_header(0, "the parts list has no parts", "add a row with a quantity above 0")
    if absent := len(table.lines) - len(parts):
        table.notes.append(f"{absent:,} row{' has' if absent == 1 else 's have'} a quantity of 0.")
    return PartsList(parts, tuple(table.notes), tuple(table.warnings))


def _part(
    table: Table, row: int, columns: dict[str, int], numbers: dict[str, Column], sizes: dict[str, float]
) -> Part | None:
    quantity = numbers["quantity"].values[row] if "quantity" in numbers else 1.0
    if not (quantity.is_integer() and 0 <= quantity <= limits.TABLE_COUNT):
        table.refuse(row, columns["quantity"], "the quantity must be a whole number", "write 0 for a part not fitted")
        return None
    if not quantity:
        return None
    rates = []
    for role, size in sizes.items():
        if not math.isnan(value := numbers[role].values[row] * size):
            if not (SMALLEST <= value <= LARGEST or (value == 0 and role == "rate")):
                table.refuse(row, columns[role], f"the {role} must be a positive number", "check its sign and exponent")
                return None
            rates.append(value if role == "rate" else 1 / value)
    place = columns[next(iter(sizes))]
    if not rates:
        table.refuse(row, place, "this part has no failure rate or MTBF", "write a rate of 0 if it never fails")
        return None
    if not math.isclose(rates[0], rates[-1], rel_tol=_ROUNDED):
        table.refuse(row, place, "this part's failure rate and MTBF disagree", "leave one of them empty")
    name = " ".join(table.columns[columns["name"]][row].split()) if "name" in columns else ""
    return Part(name or None, int(quantity), rates[0], Place(table.file, table.lines[row], 1))


def _column_unit(table: Table, index: int, role: str, column: Column, time_unit: str | None) -> float:
    """What turns the column's numbers into the model's time unit."""
    heading = table.headings[index]
    written = [text for text in (*units_in(heading), column.unit) if text]
    if not written:
        if time_unit not in (None, "hours") and not all(map(math.isnan, column.values)):
            table.warnings.append(f"{table.file}: {quoted(heading)} names no unit, so time is taken in {time_unit}")
        return 1.0
    try:
        sizes = [unit_size(text, role, time_unit) for text in written]
    except Fault as fault:
        raise table.bad_header(index, f"{named(table, [index])}: {fault.message}", fault.hint) from None
    if not math.isclose(min(sizes), max(sizes)):
        raise table.bad_header(index, f"{quoted(heading)} and its cells name different units", "keep one unit")
    return sizes[0]
