"""Whether each row is a failure or a suspension."""

from enum import IntEnum

from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.tables.headings import folded, words
from relcalc.formats.tables.layout import Layout
from relcalc.formats.tables.table import Table


class Status(IntEnum):
    SUSPENDED = 0
    FAILED = 1
    FAILED_EARLIER = 2  # left censored


_MEANINGS = {Status.FAILED: "failed", Status.SUSPENDED: "suspended", Status.FAILED_EARLIER: "failed earlier"}
_SPELLINGS = {
    Status.FAILED: "f, fail, failed, failure, failures, broken, dead, died, death, defect, defective, event, exact, "
    "uncensored, not censored, interval, interval censored, ausfall, ausgefallen, defekt",
    Status.SUSPENDED: "s, susp, suspend, suspended, suspension, suspensions, c, cens, censor, censored, right, rc, "
    "right censored, running, still running, survived, surviving, survivor, survivors, ok, working, alive, operating, "
    "in service, not failed, unfailed, no failure, runout, run out, intakt, zensiert",
    Status.FAILED_EARLIER: "left, lc, left censored",
}
_WORDS = {word: status for status, spellings in _SPELLINGS.items() for word in spellings.split(", ")}
_TRUTHS = dict.fromkeys(("1", "true", "t", "yes", "y", "wahr", "ja", "vrai", "oui"), True)
_TRUTHS |= dict.fromkeys(("0", "false", "f", "no", "n", "falsch", "nein", "faux", "non"), False)
# Under these headings a yes has one meaning. Under `status` or `censor` it has opposite ones in R and in SAS.
_YES_MEANS = dict.fromkeys(("failed", "failure", "fail", "event", "dead", "died", "broken", "observed"), Status.FAILED)
_YES_MEANS |= dict.fromkeys(
    ("censored", "suspended", "suspension", "survived", "running", "working", "alive"), Status.SUSPENDED
)
_MOST_VALUES = 1000  # different ones in a column of statuses


def _key(cell: str) -> str:
    word = folded(cell[:100].replace("-", " ").replace("_", " ") if cell.strip()[:1] != "-" else cell[:100])
    return word.removesuffix(".0").removesuffix(",0").rstrip(".")


def looks_like_status(heading: str, cells: list[str]) -> bool:
    """Whether a column whose heading is not known seems to hold statuses."""
    if any(word.startswith(("susp", "cens", "surviv", "status")) for word in words(heading)):
        return True
    if len(different := set(cells)) > _MOST_VALUES:
        return False
    keys = set(map(_key, different))
    suspends = any(_WORDS.get(key) is Status.SUSPENDED and key != "c" for key in keys)
    return suspends or (len(keys) > 1 and (keys <= {"", *_TRUTHS} or keys <= _WORDS.keys()))


def read_status(table: Table, index: int, layout: Layout) -> bytes:
    """A Status for each row. Raises InputError."""
    cells = table.columns[index]
    if len(different := set(cells)) > _MOST_VALUES:
        message = f"{quoted(table.headings[index])} has too many different values to be the status"
        raise table.bad_header(index, message, f"name the right column with {layout.column_option('status')}")
    keys = {cell: _key(cell) for cell in sorted(different)}
    meanings = _as_told(table, index, keys, layout) if layout.failed else _as_usual(table, index, keys, layout)
    for cell in sorted(different - meanings.keys(), key=cells.index):
        if keys[cell]:
            hint = f"write F or S, or name the values that mean a failure with {layout.option('failed', 'VALUE')}"
            table.refuse(cells.index(cell), index, f"the status {quoted(cell)} is not known", hint)
        else:
            table.refuse(cells.index(cell), index, "the status is missing", "write F for a failure, S for a survivor")
    table.raise_any()
    for status, name in _MEANINGS.items():
        if values := list(dict.fromkeys(quoted(cell) for cell, its in meanings.items() if its is status)):
            table.notes.append(f"{listed(values)} mean{'s' * (len(values) == 1)} {name}.")
    return bytes(map({cell: int(status) for cell, status in meanings.items()}.__getitem__, cells))


def _as_told(table: Table, index: int, keys: dict[str, str], layout: Layout) -> dict[str, Status]:
    """Every other value is a suspension, as another mode of failure is when one mode is fitted."""
    failed, present = set(map(_key, layout.failed)), set(keys.values())
    for value in layout.failed:
        # Where no unit has failed, the code for a failure is rightly absent.
        if _key(value) not in present and not (len(present) == 1 and _key(value) in _TRUTHS | _WORDS):
            hint = did_you_mean(value, keys) or f"it holds {listed([quoted(cell) for cell in keys])}"
            raise table.bad_header(index, f"no row has the status {quoted(value)}", hint)
    return {cell: Status.FAILED if key in failed else Status.SUSPENDED for cell, key in keys.items()}


def _as_usual(table: Table, index: int, keys: dict[str, str], layout: Layout) -> dict[str, Status]:
    filled = {cell: key for cell, key in keys.items() if key}
    if any(key in _WORDS and key != "f" for key in filled.values()) or set(filled.values()) <= {"f"}:
        return {cell: _WORDS[key] for cell, key in filled.items() if key in _WORDS}
    heading = table.headings[index]
    yes = {_YES_MEANS[word] for word in words(heading) if word in _YES_MEANS}
    # A legend in the heading, such as (0 = failed), may say the opposite of its first word.
    if len(yes) == 1 and not any(each.isdigit() for each in heading):
        no = Status.SUSPENDED if Status.FAILED in yes else Status.FAILED
        return {cell: min(yes) if _TRUTHS[key] else no for cell, key in filled.items() if key in _TRUTHS}
    if all(key in _TRUTHS or key.lstrip("-").isdigit() for key in filled.values()):
        values = list(dict.fromkeys(cell.strip() for cell in filled))
        message = f"{quoted(heading)} holds {listed(values)}, and programs differ on which code means a failure"
        options = [layout.option("failed", value) for value in values[:3]]
        raise table.bad_header(index, message, f"say which does, with {listed(options, 'or')}")
    return {cell: _WORDS[key] for cell, key in filled.items() if key in _WORDS}
