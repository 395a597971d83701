"""What the user says about a table, where the table itself does not."""

from typing import NamedTuple


class Layout(NamedTuple):
    columns: tuple[tuple[str, str], ...] = ()  # roles, each with its column's heading, or NO_COLUMN
    failed: tuple[str, ...] = ()  # the values of the status column that mean a failure
    decimal: str | None = None  # one of DECIMAL_MARKS
    sheet: str | None = None
    unit: str | None = None  # of the ages, in place of what the heading says
    by: str | None = None  # the heading of a column that sorts the rows into groups
    written_in: str = "command"  # or "model" or "python": hints name an option in the same way

    def option(self, name: str, value: str) -> str:
        return _OPTIONS[self.written_in].format(name, value)

    def column_option(self, role: str, heading: str = "HEADING") -> str:
        return _COLUMN_OPTIONS[self.written_in].format(role, heading)


DECIMAL_MARKS = {"point": ".", "comma": ","}
NO_COLUMN = "none"
LIFE_ROLES = ("time", "status", "lower", "upper", "count", "entry")
PART_ROLES = ("name", "quantity", "rate", "mtbf")

_OPTIONS = {"command": "--{} {}", "model": "'{}: {}'", "python": "{}='{}'"}
_COLUMN_OPTIONS = {"command": "--column {}={}", "model": "'column: {{{}: {}}}'", "python": "column={{'{}': '{}'}}"}
