"""Bytes to text, however an editor saved them."""

import codecs
import re

from relcalc.errors import InputError, Place, Problem

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_END_OF_FILE = "\x1a"  # appended by Windows' `copy`


def decode(data: bytes, file: str) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise _unreadable(error, marked, file) from None
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise _unreadable(error, "cp1252", file) from None


def tidy(text: str) -> str:
    """The text with Unix line ends, and without the marks that joining or saving files leaves behind."""
    if "\ufeff" in text:
        text = text.replace("\ufeff", "")
    if "\r" in text:
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    return text.removesuffix(_END_OF_FILE)


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every other byte of a text that is mostly ASCII is zero."""
    head = data[:256]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _unreadable(error: UnicodeDecodeError, encoding: str, file: str) -> InputError:
    lines = tidy(error.object[: error.start].decode(encoding, "replace")).split("\n")
    place = Place(file, len(lines), len(lines[-1]) + 1)
    return InputError([Problem("this is not text in UTF-8, UTF-16 or Windows-1252", place, "save the file as UTF-8")])
