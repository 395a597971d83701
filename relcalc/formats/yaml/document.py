"""A YAML document as it was written: every scalar is text, and every value knows its position."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Protocol

from relcalc import limits
from relcalc.errors import Place, Problem


class Mark(Protocol):
    """The parser's position, counted from 0."""

    line: int
    column: int


class Scalar:
    __slots__ = ("mark", "plain", "text")

    def __init__(self, text: str, mark: Mark, plain: bool) -> None:
        self.text = text
        self.mark = mark
        self.plain = plain  # written without quotes


class Sequence:
    __slots__ = ("items", "mark")

    def __init__(self, items: list[Value], mark: Mark) -> None:
        self.items = items
        self.mark = mark


class Mapping:
    """Entries in the order written. A repeated key is kept, for the reader to report."""

    __slots__ = ("entries", "mark")

    def __init__(self, entries: list[Entry], mark: Mark) -> None:
        self.entries = entries
        self.mark = mark


Value = Scalar | Sequence | Mapping
Entry = tuple[Scalar, Value]


def is_null(value: Value) -> bool:
    return isinstance(value, Scalar) and value.plain and value.text in ("", "~", "null", "Null", "NULL")


def is_blank(value: Value) -> bool:
    return isinstance(value, Scalar) and value.plain and not value.text


def touch(left: Value, right: Value) -> bool:
    """Whether two scalars are the halves of a number such as 1,5, which YAML cuts at the comma."""
    return (
        isinstance(left, Scalar)
        and isinstance(right, Scalar)
        and left.plain
        and left.text[-1:].isdigit()
        and right.text[:1].isdigit()
        and (right.mark.line, right.mark.column) == (left.mark.line, left.mark.column + len(left.text) + 1)
    )


class Source:
    """A file's name and text, with the warnings from decoding it."""

    def __init__(self, file: str, text: str, warnings: tuple[str, ...] = ()) -> None:
        self.file = file
        self.text = text
        self.warnings = warnings

    @cached_property
    def lines(self) -> list[str]:
        return re.split("[\n\x85\u2028\u2029]", self.text)  # YAML's line breaks

    def place(self, mark: Mark) -> Place:
        return Place(self.file, mark.line + 1, mark.column + 1)

    def problem(self, place: Place, message: str, hint: str | None = None) -> Problem:
        line = self.lines[place.line - 1] if place.line <= len(self.lines) else ""
        return Problem(message, place, hint, line)


def is_open_call(value: Value) -> bool:
    """Between brackets YAML cuts `min(1, 2)` at its comma. Whether this is such a first part."""
    if not isinstance(value, Scalar) or not value.plain or value.text.count("(") <= value.text.count(")"):
        return False
    return len(value.text) <= limits.EXPRESSION_LENGTH and any(call in value.text for call in ("min(", "max("))
