"""The columns of life data: which is which, and the unit of the ages."""

from collections.abc import Iterable

from relcalc.formats.hints import quoted
from relcalc.formats.quantities import units
from relcalc.formats.tables.headings import Role, Vocabulary, bracketed, column_named, folded, named, words
from relcalc.formats.tables.layout import NO_COLUMN, Layout
from relcalc.formats.tables.status import looks_like_status
from relcalc.formats.tables.table import Table

AGES = ("time", "lower", "upper", "entry")

_OTHER_UNITS = {"stunden": "hours", "std": "hours", "betriebsstunden": "hours", "heures": "hours", "horas": "hours"}
_OTHER_UNITS |= {"tage": "days", "jours": "days", "jahre": "years", "monate": "months", "mileage": "miles"}
_LABELS = "cycles km kilometers kilometres miles revolutions starts operations landings"
_UNITS = f"seconds minutes hours hrs days weeks months years {_LABELS} {' '.join(_OTHER_UNITS)}"
_AGE = f"time times age t in at of s sec min h hr hour d day week month y yr yrs year cycle mi {_UNITS}"
_ROLES = {
    "entry": Role.of("entry entered truncation truncated", f"left {_AGE}"),
    "lower": Role.of("lower left from start inspected inspection", f"last bound limit end interval {_AGE}"),
    "upper": Role.of("upper right to end", f"bound limit interval {_AGE}"),
    "count": Role.of(
        "count counts qty quantity n number num units freq frequency anzahl", "of in state group no items unit"
    ),
    "status": Role.of(
        "status state event censor censored censoring cens failed failure fail suspended suspension survived running "
        "working alive dead died broken observed outcome result condition f fs zustand",
        "is has right or s c type code flag indicator unit",
    ),
    "time": Role.of(
        f"time times age ages life lives lifetime lifetimes duration ttf t runtime distance zeit laufzeit {_UNITS}",
        "state end to until or failure failures fail suspension removal event operating operation running run service "
        f"survival test elapsed total flight on {_AGE}",
    ),
}
_MAYBE_SERIAL = {("n",), ("number",), ("num",), ("units",)}
_FEWEST_SERIALS = 5  # so many counts are seldom all different


def vocabulary(layout: Layout) -> Vocabulary:
    return Vocabulary(_ROLES, ("time", "lower", "upper"), layout)


def life_columns(table: Table, layout: Layout) -> dict[str, int]:
    """There is a `time`, or there are `lower` and `upper`. Raises InputError."""
    columns = vocabulary(layout).columns(table) if table.header_line else {"time": 0}
    given = dict(layout.columns)
    if layout.by is not None:
        columns["group"] = column_named(table, layout.by)
    _settle_ages(table, columns, layout)
    if "status" not in columns:
        if layout.failed:
            hint = f"name it with {layout.column_option('status')}"
            raise table.bad_header(0, "the values that mean a failure are given, but no column of statuses", hint)
        if "time" in columns and "status" not in given:
            _refuse_unread_status(table, columns.values(), layout)
    for role in columns.keys() - given.keys():
        _refuse_two_meanings(table, columns, role, layout)
    return columns


def _refuse_two_meanings(table: Table, columns: dict[str, int], role: str, layout: Layout) -> None:
    heading, cells = words(table.headings[columns[role]]), table.columns[columns[role]]
    if role == "lower" and "status" in columns and {"start", "from"}.intersection(heading):
        meanings = "be the age when last seen working, or when first seen"
        other = layout.column_option("entry")
    elif role == "count" and heading in _MAYBE_SERIAL and len(set(cells)) == len(cells) >= _FEWEST_SERIALS:
        meanings = "count the units in a row, or only number the rows"
        other = layout.column_option("count", NO_COLUMN)
    else:
        return
    hint = f"say which, with {layout.column_option(role)} or {other}"
    raise table.bad_header(columns[role], f"{named(table, [columns[role]])} may {meanings}", hint)


def _settle_ages(table: Table, columns: dict[str, int], layout: Layout) -> None:
    given = dict(layout.columns)
    told = {role for role in ("time", "lower", "upper") if given.get(role, NO_COLUMN) != NO_COLUMN}
    for role in ("lower", "upper") if told == {"time"} else ("time",) if {"lower", "upper"} <= told else ():
        columns.pop(role, None)
    present = {role for role in ("time", "lower", "upper") if role in columns}
    if present == {"upper"}:  # such as `End time`
        columns["time"] = columns.pop("upper")
    elif present == {"lower", "time"} and "status" in columns:  # such as `Last inspected` and `State end time`
        columns["upper"] = columns.pop("time")
    elif not present:
        known = named(table, range(len(table.headings)))
        hint = (
            f"begin the file with a header such as time,status, or name the column with {layout.column_option('time')}"
        )
        if "date" in folded(" ".join(table.headings)[:10_000]):
            hint = "dates are not ages: add a column 'time', with the last date less that of entry into service"
        raise table.bad_header(0, f"no column of ages is among {known}", hint)
    elif present not in ({"time"}, {"lower", "upper"}):
        message = f"it is not clear how {named(table, [columns[role] for role in sorted(present)])} give the ages"
        hint = f"name one column with {layout.column_option('time')}, or two as lower and upper"
        raise table.bad_header(min(columns[role] for role in present), message, hint)


def _refuse_unread_status(table: Table, used: Iterable[int], layout: Layout) -> None:
    """Refuse a column of statuses that would go unread, since taking survivors for failures shortens every life."""
    for index in sorted(set(range(len(table.headings))) - set(used)):
        if looks_like_status(table.headings[index], table.columns[index]):
            hint = (
                f"if it does, give {layout.column_option('status')}; "
                f"if every unit failed, {layout.column_option('status', NO_COLUMN)}"
            )
            raise table.bad_header(index, f"{quoted(table.headings[index])} may tell failures from survivors", hint)


def canonical_unit(text: str) -> str:
    return units.canonical(_OTHER_UNITS.get(folded(text), " ".join(text.split())))


def unit_of_heading(heading: str) -> str | None:
    """What is in brackets, or else a word such as Hours."""
    if inside := bracketed(heading):
        return canonical_unit(inside.removeprefix("in ").rstrip("."))
    for word in words(heading):
        if (unit := canonical_unit(word)) in units.TIME_UNITS or unit in _LABELS.split():
            return unit
    return None
