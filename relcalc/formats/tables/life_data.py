"""A table of failures and survivors to LifeData."""

from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.errors import InputError, Problem
from relcalc.fitting.life_data import LifeData
from relcalc.formats.hints import listed, quoted
from relcalc.formats.tables.headings import described
from relcalc.formats.tables.layout import Layout
from relcalc.formats.tables.life_columns import AGES, canonical_unit, life_columns, unit_of_heading, vocabulary
from relcalc.formats.tables.numbers import Column, read_numbers
from relcalc.formats.tables.reader import read_table
from relcalc.formats.tables.status import Status, read_status
from relcalc.formats.tables.sums import set_aside_sums
from relcalc.formats.tables.table import Table
from relcalc.numerics.arrays import Array, Mask

_LEAST_AGE, _GREATEST_AGE = 1e-150, 1e150  # their squares and ratios still fit in a float


class LifeTable(NamedTuple):
    groups: dict[str | None, LifeData]  # the one key is None unless the rows are grouped
    unit: str | None
    notes: tuple[str, ...]  # how the file was read
    warnings: tuple[str, ...]


def read_life_data(data: bytes, file: str, layout: Layout) -> LifeTable:
    """Raises InputError."""
    table = read_table(data, file, vocabulary(layout).score, layout)
    columns = life_columns(table, layout)
    set_aside_sums(table)
    if not table.lines:
        raise table.bad_header(0, "there are no rows below the header", "add a row for each failure and survivor")
    table.notes += described(table, columns)
    status = _status(table, columns, layout)
    numeric = {role: index for role, index in columns.items() if role in (*AGES, "count")}
    numbers = read_numbers(table, numeric, layout, whole=("count",))
    unit = _unit(table, columns, numbers, layout)
    rows = _Rows(table, columns, numbers).checked(status)
    groups: dict[str | None, LifeData] = {None: rows}
    if "group" in columns:
        groups = _groups(table, columns["group"], rows)
    if empty := int((rows.counts == 0).sum()):
        table.notes.append(f"{empty:,} row{' has' if empty == 1 else 's have'} a count of 0.")
        groups = {name: each.rows(each.counts > 0) for name, each in groups.items() if each.counts.any()}
    if not groups:
        raise table.bad_header(columns["count"], "every count is 0", "a count is the number of units in its row")
    return LifeTable(groups, unit, tuple(table.notes), tuple(table.warnings))


def _status(table: Table, columns: dict[str, int], layout: Layout) -> Array | None:
    if "status" in columns:
        return np.frombuffer(read_status(table, columns["status"], layout), np.uint8).astype(float)
    if "time" not in columns:
        return None
    cells = table.columns[columns["time"]]
    if "+" in "".join(cells) and any(survived := [cell.rstrip().endswith("+") for cell in cells]):
        cells[:] = [cell.rstrip().removesuffix("+") for cell in cells]
        table.notes.append("An age with + after it is a suspension.")
        return np.where(survived, float(Status.SUSPENDED), float(Status.FAILED))
    if table.header_line:
        table.notes.append("There is no column of statuses, so every row is a failure.")
    return np.full(len(cells), float(Status.FAILED))


def _unit(table: Table, columns: dict[str, int], numbers: dict[str, Column], layout: Layout) -> str | None:
    if "count" in numbers and (suffix := numbers["count"].unit) not in (None, "x", "pcs", "units"):
        raise table.stop(0, columns["count"], f"a count cannot have the unit {quoted(suffix or '')}", "write it out")
    found: dict[str, int] = {}
    for role in (role for role in AGES if role in columns):
        written = numbers[role].unit
        for unit in (unit_of_heading(table.headings[columns[role]]), written and canonical_unit(written)):
            if unit:
                found.setdefault(unit, columns[role])
    if len(found) > 1:
        message = f"the ages are in different units: {listed([quoted(unit) for unit in found])}"
        raise table.bad_header(max(found.values()), message, "give all ages in one unit")
    return canonical_unit(layout.unit) if layout.unit else next(iter(found), None)


class _Rows:
    """The numbers of the table, and the conditions between them."""

    def __init__(self, table: Table, columns: dict[str, int], numbers: dict[str, Column]) -> None:
        self._table, self._columns = table, columns
        self._values = {role: np.fromiter(each.values, float, len(each.values)) for role, each in numbers.items()}

    def checked(self, status: Array | None) -> LifeData:
        values, size = self._values, len(self._table.lines)
        for role in (role for role in AGES if role in values):
            ages = values[role]
            if role == "lower":
                ages[ages == -np.inf] = 0.0
            self._refuse(ages < 0, role, "an age cannot be negative", "check its sign")
            extreme = (ages > _GREATEST_AGE) & ((ages < np.inf) | (role != "upper")) | (ages < _LEAST_AGE) & (ages > 0)
            self._refuse(extreme, role, "this age is too large or too small to compute with", "check its exponent")
        count = values.get("count", np.ones(size))
        if "count" in values:
            self._refuse(np.isnan(count), "count", "the count is missing", "write 1 for a single unit")
            wrong = (count < 0) | (count > np.floor(count)) | (count > limits.TABLE_COUNT)
            self._refuse(wrong, "count", f"a count is a whole number from 0 to {limits.TABLE_COUNT:.0e}", None)
        lower, upper = self._from_times(status) if "time" in values else self._from_intervals(status)
        self._table.raise_any()
        last = "time" if "time" in values else "upper"
        hint = "for a unit found dead at its first check, give lower 0 and that age as upper; or begin its row with #"
        self._refuse((upper == 0) & (count > 0), last, "no law of life has a failure at age 0", hint)
        entry = np.nan_to_num(values["entry"]) if "entry" in values else np.zeros(size)
        if "entry" in values:
            lower = np.where((lower == 0) & (entry < upper) & (upper < np.inf), entry, lower)
            hint = "entry is the age at which the unit came under observation, and the other ages count from new too"
            self._refuse(entry > lower, "entry", "the entry comes after the age in its row", hint)
        self._table.raise_any()
        return LifeData(lower, upper, count, entry)

    def _from_times(self, status: Array | None) -> tuple[Array, Array]:
        time = self._values["time"]
        self._refuse(np.isnan(time), "time", "the age is missing", "for a survivor, give its age when last seen")
        return np.where(status == Status.FAILED_EARLIER, 0.0, time), np.where(status == Status.SUSPENDED, np.inf, time)

    def _from_intervals(self, status: Array | None) -> tuple[Array, Array]:
        lower, upper = self._values["lower"], self._values["upper"]
        no_upper = ~np.isfinite(upper)
        self._refuse(np.isnan(lower) & no_upper, "lower", "the age is missing", "give lower, upper or both")
        self._refuse(lower > upper, "upper", "upper is below lower", "leave upper empty for a survivor")
        if status is None:
            return np.nan_to_num(lower), np.where(no_upper, np.inf, upper)
        survived = status == Status.SUSPENDED
        self._refuse(~survived & no_upper, "upper", "this failure has no upper age", "for a known age, give it twice")
        hint = "give lower: 0 if it failed at some time before upper, or upper again if it failed just then"
        self._refuse((status == Status.FAILED) & np.isnan(lower), "lower", "this failure has no lower age", hint)
        return np.where(survived & ~no_upper, upper, np.nan_to_num(lower)), np.where(survived, np.inf, upper)

    def _refuse(self, rows: Mask, role: str, message: str, hint: str | None) -> None:
        for row in np.flatnonzero(rows)[: limits.TABLE_PROBLEMS].tolist():
            self._table.refuse(row, self._columns[role], message, hint)


def _groups(table: Table, index: int, rows: LifeData) -> dict[str | None, LifeData]:
    """In the order of their first rows."""
    cells = list(map(str.strip, table.columns[index]))
    numbers = {name: number for number, name in enumerate(dict.fromkeys(cells))}
    if "" in numbers:
        raise table.stop(cells.index(""), index, "this row has no group", "fill in the cell, in every row")
    if len(numbers) > limits.FIT_GROUPS:
        message = f"{quoted(table.headings[index])} makes {len(numbers):,} groups, and the limit is {limits.FIT_GROUPS}"
        raise InputError(
            [Problem(message, hint="group by a column that many rows share, such as the type or the site")]
        )
    group = np.fromiter(map(numbers.__getitem__, cells), np.intp, len(cells))
    return {name: rows.rows(group == number) for name, number in numbers.items()}
