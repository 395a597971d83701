"""Results for programs and spreadsheets: JSON and CSV, at full precision."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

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


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet runs text that begins like a formula, unless a quote comes first.
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
    if isinstance(value, float):
        return None if math.isnan(value) else int(value) if value.is_integer() and abs(value) < 1e15 else float(value)
    return value
