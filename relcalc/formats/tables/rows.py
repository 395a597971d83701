"""From rows of cells to a Table: finding the header, and setting aside the rows that hold no data."""

import re
from collections.abc import Iterable, Sequence

from relcalc.errors import InputError, Place, Problem
from relcalc.formats.tables.table import HeaderScore, Table, check_size

Row = tuple[int, list[str]]  # its line, and its cells

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|#{3,}(?=[,;\t|]))")
_NUMBER = re.compile(r"\s*[-+]?[.,]?\d[\d.,' \xa0\u202f]*([eE][-+]?\d+)?\+?\s*")
_RULE = re.compile(r"[-=:+ ]{3,}|```")  # a rule under the header, or a fence, of a table in plain text


def is_comment(text: str) -> bool:
    return text.lstrip().startswith("#") and not _SPREADSHEET_ERROR.match(text.lstrip())


def header_rank(cells: Sequence[str], score: HeaderScore) -> tuple[int, ...]:
    """Greater for a likelier header. The first entry is 0 for a row that cannot be one."""
    commented = bool(cells) and is_comment(cells[0])
    points = score(cells)
    named = sum(bool(cell.strip()) for cell in cells)
    # A heading may begin with #, as that of a column of row numbers does, but a comment may well name a column too.
    return (bool(points) + (bool(points) and not commented), points, named, len(cells))


def is_list_of_numbers(rows: Sequence[Row]) -> bool:
    """Whether the first row that holds anything is a single number."""
    filled = (cells for _, cells in rows if "".join(cells).strip() and not is_comment(cells[0]))
    first = [cell for cell in next(filled, []) if cell.strip()]
    return len(first) == 1 and bool(_NUMBER.fullmatch(first[0])) and first[0].count(",") <= 1


def best_guess(rows: Sequence[Row]) -> Row | None:
    """Where no heading is known: the first of the widest rows."""
    filled = [row for row in rows if "".join(row[1]).strip() and not is_comment(row[1][0])]
    return max(filled, key=lambda row: sum(bool(cell.strip()) for cell in row[1]), default=None)


def gathered(file: str, header: Row, rows: Iterable[Row], separator: str | None) -> Table:
    """The rows below the header. What is set aside is counted in the table's notes."""
    header_line, headings = header
    width, lines, flat = len(headings), list[int](), list[str]()
    comments, repeats = list[int](), 0
    for line, cells in rows:
        if not (text := "".join(cells).strip()) or (
            text[0] in "-=:+`" and ("---" in text or "==" in text or "`" in text) and _RULE.fullmatch(text)
        ):
            continue
        if cells == headings:
            repeats += 1
            continue
        if "#" in cells[0] and is_comment(cells[0]):
            comments.append(line)
            continue
        if len(cells) != width:
            if separator is not None and "".join(cells[width:]).strip():
                raise _too_many_cells(file, line, cells, width, separator)
            cells = cells[:width] + [""] * (width - len(cells))
        lines.append(line)
        flat += cells
        if not len(lines) % 64:
            check_size(file, len(lines), len(flat))
    check_size(file, len(lines), len(flat))
    table = Table(file, headings, header_line, [flat[index::width] for index in range(width)], lines, separator)
    if repeats:
        table.notes.append(f"The header is repeated {repeats} time{'s' * (repeats != 1)} among the rows.")
    if comments:
        more = (
            f" and {len(comments) - 1:,} more lines that begin with # are" if comments[1:] else " begins with # and is"
        )
        table.warnings.append(f"{file}: line {comments[0]}{more} left out, as a comment among the rows")
    return table


def _too_many_cells(file: str, line: int, cells: list[str], width: int, separator: str) -> InputError:
    place = Place(file, line, sum(map(len, cells[:width])) + width + 1)
    hint = "put a cell that holds a separator in double quotes, or give the last column a heading"
    message = f"this row has {len(cells)} cells, but the header has {width}"
    return InputError([Problem(message, place, hint, separator.join(cells))])
