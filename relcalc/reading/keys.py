"""The keys of a mapping, matched against a table: none unknown, repeated, missing or in conflict."""

from relcalc.reading.document import Entry, Mapping, Scalar, Value, is_blank
from relcalc.reading.grammar.file import FILE, KINDS, NODE
from relcalc.reading.grammar.forms import Table, keyword
from relcalc.reading.hints import closest, listed, quoted
from relcalc.reading.problems import Problems

_KIND_KEYS = (*KINDS, "use")
NODE_KEYS = f"one of {listed(_KIND_KEYS, 'or')}; and {listed([name for name in NODE.keys if name not in _KIND_KEYS])}"
_OTHER_WORDS = {  # what other tools and textbooks call a key
    "lambda": "rate", "λ": "rate", "failure_rate": "rate", "mu": "mean", "mttf": "mean", "average": "mean",
    "sigma": "sd", "std": "sd", "stdev": "sd", "stddev": "sd", "var": "variance",
    "beta": "shape", "eta": "scale", "gamma": "location", "k": "shape", "theta": "scale",
    "low": "min", "high": "max", "reliability": "success", "p": "failure",
    "members": "of", "components": "of", "children": "of", "items": "of", "units": "of", "count": "n", "copies": "n",
    "n": "count", "quantity": "count", "qty": "count", "block": "use", "ref": "use", "mttr": "repair",
    "title": "name", "unit": "time_unit", "params": "parameters", "requirements": "require", "times": "at",
    "constant": "fixed", "deterministic": "fixed", "exp": "exponential", "gaussian": "normal", "voting": "k_of_n",
}  # fmt: skip


def match_keys(mapping: Mapping, table: Table, problems: Problems) -> tuple[dict[str, Entry], bool]:
    """The entries by canonical key, and whether all keys were known. A misspelt key stands for its likely meaning."""
    found: dict[str, Entry] = {}
    unknown: list[Entry] = []
    for entry in mapping.entries:
        key = entry[0]
        name = table.spellings.get(key.text) or table.spellings.get(keyword(key.text))
        if name is None:
            unknown.append(entry)
        elif name in found:
            report_repeated(key, found[name][0], problems)
        else:
            found[name] = entry
    if unknown:
        _report_unknown(unknown, table, found, problems)
    return found, not unknown


def report_repeated(key: Scalar, first: Scalar, problems: Problems) -> None:
    spelling = "" if first.text == key.text else f", as {quoted(first.text)}"
    problems.error(
        key, f"{quoted(key.text)} is given twice", f"it is also on line {first.mark.line + 1}{spelling}; keep one"
    )


def is_complete(found: dict[str, Entry], table: Table, at: Value, problems: Problems) -> bool:
    """Whether the required keys are there, with exactly one of the table's alternatives."""
    missing = [name for name in table.required if name not in found]
    for name in missing:
        meaning = table.keys[name].meaning
        problems.error(at, f"{table.name} needs '{name}'", f"add {name}: {meaning[0].lower()}{meaning[1:-1]}")
    if not table.either:
        return not missing
    present = table.alternatives.intersection(found)
    if any(present == set(way) for way in table.either):
        return not missing
    hint = "give " + ", or ".join(" and ".join(way) for way in table.either)
    if lacking := [set(way) - present for way in table.either if present <= set(way)]:
        needs = [" and ".join(f"'{name}'" for name in table.keys if name in names) for names in lacking]
        problems.error(at, f"{table.name} needs {', or '.join(needs)}", hint)
    else:
        keys = [key for name, (key, _) in found.items() if name in present]
        problems.error(keys[-1], f"{table.name} cannot have {listed([key.text for key in keys])} together", hint)
    return False


def _report_unknown(unknown: list[Entry], table: Table, found: dict[str, Entry], problems: Problems) -> None:
    free = [spelling for spelling, name in table.spellings.items() if name not in found]
    for key, value in unknown:
        hint = _advice(key, value, table, found, free)
        problems.error(key, f"unknown key {quoted(key.text)} in {table.name}", hint)


def _advice(key: Scalar, value: Value, table: Table, found: dict[str, Entry], free: list[str]) -> str:
    word = keyword(key.text)
    if is_blank(value) and ":" in word:
        return "put a space after the colon"
    if is_blank(value) and word.partition("=")[0].strip("_") in table.spellings:
        return "write key: value, with a colon"
    kind = next((name for name in found if name in KINDS), None)
    if table is NODE and kind and word in KINDS[kind].spellings:
        return f"it belongs inside {kind}, whose keys are {listed(KINDS[kind].keys)}"
    if _OTHER_WORDS.get(word) in free:
        return f"did you mean {_OTHER_WORDS[word]}?"
    if word in NODE.spellings and word not in KINDS and table.name in KINDS:
        return f"it belongs beside {table.name}, one level out"
    if word in NODE.spellings and table is FILE:
        return "it belongs in a node: indent it under system"
    if guess := closest(word, free):
        return f"did you mean {guess}?"
    if word in FILE.spellings and table is NODE:
        return "it belongs at the top level, with no indentation"
    if owners := [name for name, other in KINDS.items() if word in other.spellings]:
        return f"it is a key of {listed(owners)}" + (
            "" if table is NODE else f"; {table.name} takes {listed(table.keys)}"
        )
    if is_blank(value) and ("name" in found or "description" in found):
        return "between { }, put text that holds a comma in quotes"
    return f"{table.name} takes {listed(table.keys) if table is not NODE else NODE_KEYS}"
