"""A table as text: its headings, its cells by column, and where each row stands in the file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from relcalc import limits
from relcalc.errors import InputError, Place, Problem

# How well a row serves as the header: 0 for not at all, and more for each heading that is recognised.
HeaderScore = Callable[[Sequence[str]], int]

ROWS_ABOVE_HEADER = 100  # that are searched for it


@dataclass
class Table:
    file: str
    headings: list[str]  # all empty if the file is one column of numbers
    header_line: int
    columns: list[list[str]]
    lines: Sequence[int]  # of each row; the row's own number in a workbook
    separator: str | None  # None in a workbook
    notes: list[str] = field(default_factory=list)  # how the file was read
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def refuse(self, row: int, column: int, message: str, hint: str | None = None) -> None:
        """Record what is wrong with a cell. Past the limit on errors, raise them all."""
        cells = [each[row] for each in self.columns]
        self.problems.append(self._problem(self.lines[row], cells, column, message, hint))
        if len(self.problems) >= limits.TABLE_PROBLEMS:
            last = self.problems[-1].place
            self.problems.append(Problem("reading stopped here, after so many errors", last, "mend those first"))
            self.raise_any()

    def stop(self, row: int, column: int, message: str, hint: str | None = None) -> InputError:
        """The error to raise at once, for a fault that would be the same in many rows."""
        self.refuse(row, column, message, hint)
        return InputError(self.problems)

    def bad_header(self, column: int, message: str, hint: str | None = None) -> InputError:
        return InputError([self._problem(self.header_line, self.headings, column, message, hint)])

    def raise_any(self) -> None:
        if self.problems:
            raise InputError(sorted(self.problems, key=lambda problem: problem.place or ()))

    def _problem(self, line: int, cells: list[str], column: int, message: str, hint: str | None) -> Problem:
        if self.separator is None:
            return Problem(message, Place(self.file, line, column + 1), hint)
        cells = [f'"{cell}"' if self.separator in cell else cell for cell in cells]
        place = Place(self.file, line, sum(map(len, cells[:column])) + column + 1)
        return Problem(message, place, hint, self.separator.join(cells))


def too_large(file: str, limit: str) -> InputError:
    hint = "leave out the columns that are not needed, and write equal rows once with a count"
    return InputError([Problem(f"{file} is too large: the limit is {limit}", hint=hint)])


def check_size(file: str, rows: int, cells: int) -> None:
    if rows > limits.TABLE_ROWS:
        raise too_large(file, f"{limits.TABLE_ROWS:,} rows")
    if cells > limits.TABLE_CELLS:
        raise too_large(file, f"{limits.TABLE_CELLS:,} cells")
