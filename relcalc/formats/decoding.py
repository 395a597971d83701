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
_UNLIKE_WESTERN_TEXT = re.compile(rb"[\x80-\xff]{4}|\xc3[\x80-\xbf]")  # another script, or a letter in UTF-8
_END_OF_FILE = "\x1a"  # appended by Windows' `copy`


def decode(data: bytes, file: str) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encoding = _encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise _unreadable(error, encoding, file) from None


def encoding_warnings(data: bytes, file: str) -> tuple[str, ...]:
    """A warning where Windows-1252, the last resort, looks a poor guess."""
    if _encoding(data) == "cp1252" and _UNLIKE_WESTERN_TEXT.search(data):
        return (f"{file} was read as Windows-1252, and names may be garbled: save it as UTF-8",)
    return ()


def tidy(text: str) -> str:
    """The text with Unix line ends, and without the marks that joining or saving files leaves behind."""
    if "\ufeff" in text:
        text = text.replace("\ufeff", "")
    if "\r" in text:
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    return text.removesuffix(_END_OF_FILE)


def _encoding(data: bytes) -> str:
    if marked := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data):
        return marked
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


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
