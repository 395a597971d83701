"""What a column's heading says: its role, and its unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.tables.layout import NO_COLUMN, Layout
from relcalc.formats.tables.table import Table

_LONGEST = 120  # characters of a heading that may be recognised
_BRACKETS = re.compile(r"[(\[{](.*)[)\]}]", re.DOTALL)


class Role(NamedTuple):
    """A heading has the role if, brackets aside, it holds one of the key words and otherwise only the other words."""

    keys: frozenset[str]
    others: frozenset[str]

    @classmethod
    def of(cls, keys: str, others: str = "") -> "Role":
        return cls(frozenset(keys.split()), frozenset(f"{keys} {others}".split()))


def folded(text: str) -> str:
    """Without the differences of case, accents and spacing that mean nothing."""
    letters = (each for each in unicodedata.normalize("NFKD", text) if unicodedata.category(each) not in ("Mn", "Cf"))
    return " ".join("".join(letters).casefold().split())


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """Outside any brackets: `StateEndTime (hr)` is state, end and time."""
    if len(heading) > _LONGEST:
        return ()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", _BRACKETS.sub(" ", heading))
    return tuple(re.findall(r"[^\W_]+", folded(spaced)))


def bracketed(heading: str) -> str | None:
    found = _BRACKETS.search(heading[:_LONGEST])
    return found[1].strip() if found else None


def _same(heading: str, name: str) -> bool:
    return len(heading) <= len(name) + _LONGEST and (
        folded(heading) == folded(name) or (bool(words(name)) and not bracketed(name) and words(heading) == words(name))
    )


def column_named(table: Table, name: str) -> int:
    """Its heading may be given without the unit in brackets."""
    matches = [index for index, heading in enumerate(table.headings) if _same(heading, name)]
    matches = [index for index in matches if folded(table.headings[index]) == folded(name)] or matches
    if len(matches) > 1:
        raise table.bad_header(matches[1], f"two columns are headed {quoted(name)}", "give each its own heading")
    if not matches:
        hint = did_you_mean(name, table.headings) or f"the columns are {named(table, range(len(table.headings)))}"
        raise table.bad_header(0, f"there is no column {quoted(name)}", hint)
    return matches[0]


def named(table: Table, columns: Sequence[int]) -> str:
    return listed([quoted(table.headings[index]) for index in columns if table.headings[index].strip()])


class Vocabulary:
    """The roles of one kind of table. Where a heading fits several, it has the first."""

    def __init__(
        self, roles: Mapping[str, Role], essential: tuple[str, ...], layout: Layout, harmless: tuple[str, ...] = ()
    ) -> None:
        """A header names an `essential` role. For a `harmless` one, the first of several columns will do."""
        self._harmless = harmless
        self._roles, self._essential, self._layout = roles, essential, layout
        self._given = dict(layout.columns)

    def score(self, cells: Sequence[str]) -> int:
        """The number of roles that a row names, if one of them is essential."""
        roles = {self._role(cell) for cell in cells if cell} - {None}
        return len(roles) if roles.intersection(self._essential) else 0

    def columns(self, table: Table) -> dict[str, int]:
        """The column of each role that has one."""
        found = {role: column_named(table, name) for role, name in self._given.items() if name != NO_COLUMN}
        if len(set(found.values())) < len(found):
            raise table.bad_header(0, "one column is given two roles", "name a different column for each")
        roles = [self._role(heading) for heading in table.headings]
        for role in self._roles:
            matches = [index for index, its in enumerate(roles) if its == role and role not in self._given]
            exact = [index for index in matches if words(table.headings[index]) == (role,)]
            if len(matches := exact or matches) > 1 and role not in self._harmless:
                message = f"{named(table, matches)} could each be the column of the {role}"
                raise table.bad_header(matches[1], message, f"choose one with {self._layout.column_option(role)}")
            if matches:
                found[role] = matches[0]
        return found

    def _role(self, heading: str) -> str | None:
        for role, name in self._given.items():
            if name != NO_COLUMN and _same(heading, name):
                return role
        if self._layout.by is not None and _same(heading, self._layout.by):
            return None
        own = words(heading)
        fitting = (name for name, (keys, others) in self._roles.items() if others.issuperset(own) and keys & set(own))
        return next(fitting, None)


def described(table: Table, columns: Mapping[str, int]) -> list[str]:
    """Which column was read for what, and which were not read."""
    if not table.header_line:
        return ["There is no header, so each number is the age at a failure."]
    used = [f"{quoted(table.headings[index])} as {role}" for role, index in sorted(columns.items(), key=lambda c: c[1])]
    unused = named(table, [index for index in range(len(table.headings)) if index not in columns.values()])
    passed_over = f"; passed over {unused}" if unused else ""
    return [f"The header is on line {table.header_line}.", f"Read {listed(used)}{passed_over}."]
