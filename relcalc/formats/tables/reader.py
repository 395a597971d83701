"""A file's bytes to a Table, whatever program saved them."""

from relcalc import limits
from relcalc.errors import InputError, Problem
from relcalc.formats.decoding import decode, tidy
from relcalc.formats.tables.delimited import read_delimited
from relcalc.formats.tables.layout import Layout
from relcalc.formats.tables.table import HeaderScore, Table, too_large

_ZIP = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF file",
}


def read_table(data: bytes, file: str, score: HeaderScore, layout: Layout) -> Table:
    if len(data) > limits.FILE_BYTES:
        raise too_large(file, f"{limits.FILE_BYTES // 10**6} MB")
    if data.startswith(_ZIP):
        from relcalc.formats.tables.workbook import read_workbook

        return read_workbook(data, file, score, layout)
    for mark, kind in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError([Problem(f"{file} is {kind}", hint="save the table as CSV or .xlsx")])
    if layout.sheet is not None:
        raise InputError(
            [Problem(f"{file} is not a workbook", hint=f"leave out {layout.option('sheet', layout.sheet)}")]
        )
    return read_delimited(_text(data, file), file, score)


def _text(data: bytes, file: str) -> str:
    try:
        text = decode(data, file)
    except InputError:
        text = data.decode("latin-1")  # another code page: digits and separators are the same in all of them
    if "\0" in text.rstrip("\0"):
        raise InputError([Problem(f"{file} is not a table in text", hint="save it as CSV in UTF-8, or as .xlsx")])
    return tidy(text.rstrip("\0"))
