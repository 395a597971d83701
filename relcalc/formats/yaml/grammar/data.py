"""The keys that name a data file: `fit`, and the `parts` of a series."""

from relcalc.fitting.names import LAWS, LEAST_SHAPE, MOST_SHAPE
from relcalc.formats.problems import Fault
from relcalc.formats.tables.layout import DECIMAL_MARKS, LIFE_ROLES, PART_ROLES, Layout
from relcalc.formats.yaml.grammar.forms import DURATION, Given, Key, List, Number, Plain, Table, Words
from relcalc.model.groups import Member
from relcalc.model.laws import Exponential, Law
from relcalc.model.node import Node


def _file_keys(roles: tuple[str, ...]) -> dict[str, Key]:
    headings = {role: Key(Plain.NAME, f"The heading of the column of the {role}.") for role in roles}
    column = Table("column", "The headings that are not recognised.", headings)
    return {
        "data": Key(Plain.NAME, "A CSV file or a workbook, from the model file's folder.", required=True),
        "column": Key(column, column.meaning, also=("columns",)),
        "decimal": Key(Words(tuple(DECIMAL_MARKS)), "The decimal mark, if the file leaves it open."),
        "sheet": Key(Plain.NAME, "The sheet of a workbook."),
    }


def _several(given: Given, key: str) -> tuple[str, ...]:
    values = given.get(key, [])
    return tuple(dict.fromkeys(values)) if isinstance(values, list) else (values,)


def _layout(given: Given) -> Layout:
    columns = tuple(sorted(given.get("column", {}).items()))
    others = {key: given[key] for key in ("decimal", "sheet", "unit", "by") if key in given}
    return Layout(columns, _several(given, "failed"), written_in="model", **others)


def _fit(given: Given) -> Law:
    from relcalc.formats.tables.fitted import FitRequest

    laws = _several(given, "law")
    if "shape" in given and laws and "weibull" not in laws:
        raise Fault("shape is that of a Weibull law", "write law: weibull", "shape")
    if ("by" in given) != ("group" in given):
        hint = "by names a column, and group the value in it whose rows are fitted"
        raise Fault("by and group go together", hint, "by" if "by" in given else "group")
    request = FitRequest(laws, given.get("shape"), given.get("group"))
    law, warnings = given.files.fitted_law(given["data"], _layout(given), request)
    given.warnings += [("data", warning) for warning in warnings]
    return law


def _parts(given: Given) -> list[Member]:
    parts, warnings = given.files.parts(given["data"], _layout(given))
    given.warnings += [("data", warning) for warning in warnings]
    repair = Exponential(1 / given["mttr"]) if "mttr" in given else None
    return [
        Member(Node("exponential", Exponential(rate), name, place=place, repair=repair), quantity)
        for name, quantity, rate, place in parts
    ]


FIT = Table(
    "fit",
    "The law that fits a table of failures and survivors.",
    {
        **_file_keys(LIFE_ROLES),
        "law": Key(List(Words(LAWS), or_one=True), "The law, or several of which the best is taken; by default all."),
        "shape": Key(Number(low=LEAST_SHAPE, high=MOST_SHAPE), "The known shape of a Weibull law."),
        "failed": Key(List(Plain.NAME, or_one=True), "The statuses that mean a failure; the rest are suspensions."),
        "unit": Key(Plain.NAME, "The unit of the ages; by default their heading's, or else the model's."),
        "by": Key(Plain.NAME, "The heading of a column that sorts the rows into groups."),
        "group": Key(Plain.NAME, "The value in that column whose rows are fitted."),
    },
    _fit,
)
PARTS = Table(
    "parts",
    "A parts list: a name, a quantity, and a failure rate or an MTBF in each row.",
    {**_file_keys(PART_ROLES), "mttr": Key(DURATION, "The mean of an exponential repair time for every part.")},
    _parts,
    short_for="data",
)
