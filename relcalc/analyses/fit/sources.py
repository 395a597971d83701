"""Life data from Python: a path, an open file, or columns by their headings."""

import csv
import io
import os
from collections.abc import Iterable, Mapping
from typing import IO, Any

from relcalc import limits
from relcalc.errors import InputError
from relcalc.formats.files import file_bytes
from relcalc.formats.hints import listed
from relcalc.formats.tables.layout import DECIMAL_MARKS, LIFE_ROLES, Layout
from relcalc.formats.tables.life_data import LifeTable, read_life_data

LifeSource = str | os.PathLike[str] | IO[str] | IO[bytes] | Mapping[str, Iterable[Any]]


def life_table(
    source: LifeSource,
    column: Mapping[str, str],
    failed: object,
    decimal: str | None,
    sheet: str | None,
    unit: str | None,
    by: str | None,
) -> LifeTable:
    if not set(column) <= set(LIFE_ROLES):
        raise InputError(f"the keys of column are among {listed(LIFE_ROLES)}, not {list(column)}")
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InputError(f"decimal is {listed(DECIMAL_MARKS, 'or')}, not {decimal!r}")
    values = failed if isinstance(failed, Iterable) and not isinstance(failed, str) else [failed]
    layout = Layout(tuple(column.items()), tuple(map(str, values)), decimal, sheet, unit, by, "python")
    return read_life_data(*_content(source), layout)


def _content(source: LifeSource) -> tuple[bytes, str]:
    """The bytes of a table, and its name in messages."""
    if isinstance(source, str | os.PathLike):
        return file_bytes(os.fspath(source)), os.fspath(source)
    if isinstance(source, Mapping):
        return _as_csv(source).encode(errors="replace"), "<columns>"
    if not hasattr(source, "read"):
        raise InputError("life data are a path, an open file, or a mapping of columns such as {'time': [54, 187]}")
    data = source.read(limits.FILE_BYTES + 1)
    return data.encode(errors="replace") if isinstance(data, str) else data, str(getattr(source, "name", "<stream>"))


def _as_csv(columns: Mapping[str, Iterable[Any]]) -> str:
    """The last column keeps a row of empty cells from being passed over as blank."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*columns, ""])
    try:
        writer.writerows((*row, "row") for row in zip(*columns.values(), strict=True))
    except (TypeError, ValueError):
        raise InputError("the columns must be lists of the same length") from None
    return text.getvalue()
