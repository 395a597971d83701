"""Rows of totals, which would count the rows above them twice."""

import re

from relcalc import limits
from relcalc.formats.hints import listed
from relcalc.formats.tables.table import Table

_SUM = re.compile(
    r"(?:(?:\w+ ){0,2}(?:sub-? ?)?totals?|total (?:failure rate|rate|fit|parts|units|hours|time|for .*)"
    r"|sum|summe|gesamt|average|mean|mittelwert)\W*(?:\(.*\))?",
    re.IGNORECASE,
)
_SEARCHED = limits.PARTS  # rows, counted from the last


def set_aside_sums(table: Table) -> None:
    """Leave out the rows of totals. Such a row is recognised by its first cell that is not empty."""
    start = max(len(table.lines) - _SEARCHED, 0)
    tails = [column[start:] for column in table.columns[:4]]
    if not re.search("total|sum|gesamt|average|mean|mittel", "".join(map("".join, tails)).casefold()):
        return
    firsts = (next((cell.strip()[:60] for cell in row if cell.strip()), "") for row in zip(*tails, strict=True))
    sums = {row for row, first in enumerate(firsts, start) if _SUM.fullmatch(first)}
    if not sums:
        return
    lines = [str(table.lines[row]) for row in sorted(sums)]
    subject = f"line {lines[0]} is" if len(lines) == 1 else f"lines {listed(lines)} are"
    table.warnings.append(f"{table.file}: {subject} left out, as a summary of other rows")
    table.columns = [[cell for row, cell in enumerate(cells) if row not in sums] for cells in table.columns]
    table.lines = [line for row, line in enumerate(table.lines) if row not in sums]
