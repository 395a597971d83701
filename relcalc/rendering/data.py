"""Results for programs and spreadsheets: JSON and CSV, at full precision."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from relcalc.analyses.results import Point, Result, Verdict
from relcalc.rendering.numbers import given
from relcalc.rendering.text import printable

Row = dict[str, Any]

_FORMULA_STARTS = ("=", "+", "-", "@")


def json_line(document: Mapping[str, Any]) -> str:
    return json.dumps(document, allow_nan=False) + "\n"


def csv_line(cells: Iterable[Any]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(_cell, cells))
    return text.getvalue()


def csv_table(rows: Sequence[Row]) -> str:
    """One header for all the rows; a row leaves empty the columns that it lacks."""
    heads = list(dict.fromkeys(head for row in rows for head in row))
    return csv_line(heads) + "".join(csv_line(map(row.get, heads)) for row in rows) if rows else ""


def result_row(result: Result, *, repairable: bool = False, numbered: bool = False) -> Row:
    """A result on one line. A column is named for its time or percent, or if `numbered` for its place in the list."""
    accuracy, moments = result.accuracy, result.moments
    row: Row = {"name": result.name, "time_unit": result.time_unit, "method": result.method}
    if result.probability is not None:
        row |= {"probability": result.probability.unreliability, "probability_error": result.probability.error}
    row |= {"mttf": result.mttf, "mttf_error": accuracy.mttf_error, "mtbf": result.mtbf, "mttr": result.mttr}
    row |= {"mtbf_basis": result.mtbf_basis, "availability": result.availability}
    row |= {"unavailability": result.unavailability, "mean_up_time": result.mean_up_time}
    row |= {key: getattr(moments, key) for key in ("mean", "variance", "sd", "skewness", "kurtosis")}

    def add(place: int, key: str, argument: float, values: Row) -> None:
        values = {key: argument, **values} if numbered else values
        row.update({f"{name}({f'#{place}' if numbered else given(argument)})": v for name, v in values.items()})

    for place, percentile in enumerate(result.percentiles, 1):
        add(place, "percent", percentile.percent, {"b": percentile.time})
    for place, level in enumerate(result.time_to_reliability, 1):
        add(place, "level", level.reliability, {"time_to_reliability": level.time})
    for place, point in enumerate(result.at, 1):
        add(place, "time", point.time, _point_values(point, repairable))
    row["accuracy"] = accuracy.kind
    if result.requirements:
        row["requirements"] = overall(result.requirements)
    return row


def node_rows(result: Result) -> list[Row]:
    """A row for each node of `--tree`."""
    return [
        {key: getattr(node, key) for key in ("path", "name", "kind", "copies", "backend", "mttf", "sd")}
        | {f"{key}({given(p.time)})": value for p in node.at for key, value in _point_values(p, False).items()}
        for node in result.nodes or ()
    ]


def overall(verdicts: Iterable[Verdict]) -> str:
    statuses = {verdict.status for verdict in verdicts}
    return next((status for status in ("missed", "undecided") if status in statuses), "met")


def _point_values(point: Point, repairable: bool) -> Row:
    keys = ["reliability", "unreliability", "density", "hazard", "error"]
    keys += ["availability", "unavailability"] if repairable or point.availability is not None else []
    keys += ["spread"] if point.spread is not None else []
    return {key: getattr(point, key) for key in keys}


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet runs text that begins like a formula, unless a quote comes first.
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
    if isinstance(value, float):
        return None if math.isnan(value) else int(value) if value.is_integer() and abs(value) < 1e15 else float(value)
    return value
