"""Tables in text, with commas, semicolons, tabs, bars or spaces between the cells."""

import csv
import io
import re
from collections.abc import Iterator

from relcalc import limits
from relcalc.errors import InputError, Place, Problem
from relcalc.formats.tables.rows import Row, best_guess, gathered, header_rank, is_comment, is_list_of_numbers
from relcalc.formats.tables.table import ROWS_ABOVE_HEADER, HeaderScore, Table, check_size

_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars", " ": "spaces"}  # ties go to the first
_LONGEST_HEAD = 1_000_000  # characters that are searched for the header


def read_delimited(text: str, file: str, score: HeaderScore) -> Table:
    head = text[:_LONGEST_HEAD].split("\n")[:ROWS_ABOVE_HEADER]
    separator, (line, headings) = _header(text, head, file, score)
    body = _below(text, line)
    check_size(file, body.count("\n"), body.count(separator) if separator != " " else 0)
    table = _even_rows(body, file, (line, headings), separator) or gathered(
        file, (line, headings), _rows(body, file, separator, line), separator
    )
    if len(headings) > 1:
        table.notes.insert(0, f"The cells are separated by {_SEPARATORS[separator]}.")
    return table


def _header(text: str, head: list[str], file: str, score: HeaderScore) -> tuple[str, Row]:
    """The separator, and the header with the number of its last line."""
    tried = {separator: _head_rows(head, separator) for separator in _SEPARATORS}

    def rank(candidate: tuple[str, Row]) -> tuple[int, ...]:
        usable, points, *widths = header_rank(candidate[1][1], score)
        return usable, points, candidate[0] != " ", *widths

    candidates = [(separator, row) for separator, rows in tried.items() for row in rows]
    if candidates and rank(best := max(candidates, key=rank))[0]:
        return best
    if is_list_of_numbers(tried[";"]):
        return ";", (0, [""])
    guesses = [(separator, row) for separator, rows in tried.items() if separator != " " and (row := best_guess(rows))]
    if not guesses:
        raise InputError([Problem(f"{file} holds no table", hint="write a header, and a row for each unit below it")])
    return max(guesses, key=lambda guess: len(guess[1][1]))


def _head_rows(head: list[str], separator: str) -> list[Row]:
    """Leniently, since a title may hold anything. A heading in quotes may go on over a few lines."""
    rows = []
    for start, line in enumerate(head):
        if separator == " ":
            # Spaces also stand between the words of one heading, so the row below must have as many parts.
            cells, below = line.removeprefix("# ").split(), "".join(head[start + 1 : start + 2]).split()
            if len(cells) == len(below) < limits.TABLE_COLUMNS and not re.search("[,;|\t]", line):
                rows.append((start + 1, cells))
        elif line.count(separator) < limits.TABLE_COLUMNS:
            reader = csv.reader((f"{each}\n" for each in head[start:]), delimiter=separator, skipinitialspace=True)
            try:
                cells = next(reader)
            except csv.Error:
                continue
            rows.append((start + reader.line_num, cells))
    return [row for row in rows if row[1]]


def _below(text: str, line: int) -> str:
    parts = text.split("\n", line)
    return parts[line] if len(parts) > line else ""


def _even_rows(body: str, file: str, header: Row, separator: str) -> Table | None:
    """The short way, for a large file in which every line is a row of the header's width, with no quotes."""
    (line, headings), body = header, body.rstrip("\n")
    if len(body) < 10_000 or separator == " " or '"' in body or "#" in body or "---" in body or "```" in body:
        return None
    cells, width = body.replace("\n", f"{separator}\n{separator}").split(separator), len(headings)
    count = body.count("\n") + 1
    if len(cells) != count * (width + 1) - 1 or cells[width :: width + 1].count("\n") != count - 1:
        return None
    columns = [cells[index :: width + 1] for index in range(width)]
    if headings[0] in columns[0] or not any(all(map(str.strip, column)) for column in columns):
        return None  # the header may be repeated, or a row be blank
    return Table(file, headings, line, columns, range(line + 1, line + 1 + count), separator)


def _rows(body: str, file: str, separator: str, above: int) -> Iterator[Row]:
    if '"' not in body or separator == " ":
        for number, line in enumerate(io.StringIO(body), above + 1):
            yield (
                number,
                line.split(None, limits.TABLE_COLUMNS) if separator == " " else line.rstrip("\n").split(separator),
            )
        return
    start, at_start = above, True

    def lines() -> Iterator[str]:
        nonlocal at_start
        for line in io.StringIO(re.sub(f'" +(?=[{separator}\n]|$)', '"', body)):
            skipped, at_start = at_start and is_comment(line), False
            yield "#\n" if skipped else line  # a quote in a comment opens nothing

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield start + 1, cells
            start, at_start = above + reader.line_num, True
    except csv.Error:
        hint = 'close the quotation at the end of the cell, and write a quote inside it as ""'
        raise InputError([Problem("a quoted cell does not end", Place(file, start + 1, 1), hint)]) from None
