"""Tables in .xlsx workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import islice
from typing import Any

from relcalc import limits
from relcalc.errors import InputError, Problem
from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.tables.layout import Layout
from relcalc.formats.tables.rows import Row, best_guess, gathered, header_rank, is_list_of_numbers
from relcalc.formats.tables.table import ROWS_ABOVE_HEADER, HeaderScore, Table, check_size, too_large

_SAVE_AS = "save the sheet as .xlsx or as CSV"
_THREE_DECIMALS = re.compile(r"\d+\.\d{3}")
_UNSAVED_FORMULA = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def read_workbook(data: bytes, file: str, score: HeaderScore, layout: Layout) -> Table:
    if find_spec("openpyxl") is None:
        hint = "install it beside relcalc with 'pip install openpyxl', or save the sheet as CSV"
        raise InputError([Problem(f"reading {file} needs openpyxl, which is not installed", hint=hint)])
    import openpyxl

    try:
        _check_archive(data, file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return _table(book.worksheets, file, score, layout)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile, the XML parser or its own checks raise
        raise InputError([Problem(f"{file} is damaged, or is not an .xlsx workbook", hint=_SAVE_AS)]) from error


def _check_archive(data: bytes, file: str) -> None:
    """A member never unpacks to more than the size that it declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.WORKBOOK_BYTES:
            raise too_large(file, f"{limits.WORKBOOK_BYTES // 10**6} MB unpacked")
        # openpyxl streams the sheets and the shared strings, but holds any other part as a tree many times its size.
        whole = (each for each in members if not re.search(r"worksheets/[^/]*$|sharedStrings|media/", each.filename))
        if sum(member.file_size for member in whole) > limits.WORKBOOK_BYTES // 10:
            raise too_large(file, f"{limits.WORKBOOK_BYTES // 10**7} MB of styles and other parts, unpacked")
        for member in members:
            if "worksheets/" in member.filename and _has_unsaved_formula(archive.read(member)):
                hint = "open it in a spreadsheet program and save it again"
                raise InputError([Problem(f"{file} has formulas whose values were never saved", hint=hint)])


def _has_unsaved_formula(sheet: bytes) -> bool:
    """A formula whose value is empty text has no value either, but its cell is marked as text."""
    for found in _UNSAVED_FORMULA.finditer(sheet):
        if b't="str"' not in sheet[sheet.rfind(b"<c ", 0, found.start()) : found.start()]:
            return True
    return False


def _table(sheets: list[Any], file: str, score: HeaderScore, layout: Layout) -> Table:
    names = [sheet.title for sheet in sheets]
    if layout.sheet is not None:
        sheets = [sheet for sheet in sheets if sheet.title.strip().casefold() == layout.sheet.strip().casefold()]
        if not sheets:
            hint = did_you_mean(layout.sheet, names) or f"it has {listed(names)}"
            raise InputError([Problem(f"{file} has no sheet {quoted(layout.sheet)}", hint=hint)])
    heads = [(sheet, list(islice(_rows(sheet, file), ROWS_ABOVE_HEADER))) for sheet in sheets]
    found = [(sheet, header) for sheet, head in heads if (header := _header(head, score))]
    if len(found) > 1:
        message = f"{file} has tables on the sheets {listed([quoted(sheet.title) for sheet, _ in found])}"
        raise InputError([Problem(message, hint=f"choose one with {layout.option('sheet', 'NAME')}")])
    found = found or [(sheet, header) for sheet, head in heads if (header := _guess(head))]
    if not found:
        raise InputError([Problem(f"{file} holds no table", hint="write a header, and a row for each unit below it")])
    sheet, header = found[0]
    table = gathered(file, header, islice(_rows(sheet, file), header[0], None), None)
    table.notes.insert(0, f"The table is on the sheet {quoted(sheet.title)}.")
    return table


def _header(head: list[Row], score: HeaderScore) -> Row | None:
    best = max(head, key=lambda row: header_rank(row[1], score), default=None)
    return best if best and score(best[1]) else None


def _guess(head: list[Row]) -> Row | None:
    alone = not any("".join(cells[1:]).strip() for _, cells in head)
    return (0, [""]) if alone and is_list_of_numbers(head) else best_guess(head)


def _rows(sheet: Any, file: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare a size that is too small, which would hide rows
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values)
        check_size(file, number, cells)
        yield number, [_text(value) for value in values]


def _text(value: object) -> str:
    text = "" if value is None else str(value)
    # The further 0 tells a number's decimal point from a separator of thousands in a cell of text.
    return f"{text}0" if isinstance(value, float) and _THREE_DECIMALS.fullmatch(text) else text
