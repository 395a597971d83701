"""The keys of a mapping, matched against a table: none unknown, repeated, missing or in conflict."""

import re

from relcalc.formats.hints import closest, listed, quoted
from relcalc.formats.problems import Problems
from relcalc.formats.yaml.document import Entry, Mapping, Scalar, Sequence, Value, is_blank
from relcalc.formats.yaml.grammar.file import FILE, KINDS, NODE
from relcalc.formats.yaml.grammar.forms import FLAGS, Form, List, Number, Plain, Table, Words, keyword
from relcalc.formats.yaml.grammar.groups import GROUPS

_KIND_KEYS = (*KINDS, "use")
NODE_KEYS = f"one of {listed(_KIND_KEYS, 'or')}; and {listed([name for name in NODE.keys if name not in _KIND_KEYS])}"
_OTHER_WORDS = {  # what other tools and textbooks call a key
    "lambda": "rate", "λ": "rate", "failure_rate": "rate", "mu": "mean", "mttf": "mean", "average": "mean",
    "sigma": "sd", "std": "sd", "stdev": "sd", "stddev": "sd", "var": "variance",
    "beta": "shape", "eta": "scale", "gamma": "location", "k": "shape", "theta": "scale",
    "low": "min", "high": "max", "reliability": "success", "p": "failure",
    "members": "of", "components": "of", "children": "of", "items": "of", "units": "of", "copies": "n",
    "n": "count", "quantity": "count", "qty": "count", "block": "use", "ref": "use",
    "title": "name", "unit": "time_unit", "params": "parameters", "requirements": "require", "times": "at",
    "constant": "fixed", "deterministic": "fixed", "exp": "exponential", "gaussian": "normal", "voting": "k_of_n",
}  # fmt: skip
_OTHER_WORDS_FOR_BLOCKS = ("components", "parts", "nodes", "items", "definitions")


def match_keys(mapping: Mapping, table: Table, problems: Problems) -> tuple[dict[str, Entry], bool]:
    """The entries by canonical key, and whether all keys were known."""
    found: dict[str, Entry] = {}
    unknown: list[Entry] = []
    for entry in mapping.entries:
        key = entry[0]
        name = table.spellings.get(key.text) or table.spellings.get(keyword(key.text))
        if name is None:
            unknown.append(entry)
        elif name in found and [keyword(each.text) for each in (key, found[name][0])].count("mttr") == 1:
            hint = "a repair time stands beside the kind, as repair: {exponential: {mttr: ...}}"
            problems.error(key, f"{quoted(found[name][0].text)} and {quoted(key.text)} both give the mean", hint)
        elif name in found:
            report_repeated(key, found[name][0], problems)
        else:
            found[name] = entry
    for entry in unknown:
        _report_unknown(entry, table, found, problems)
    return found, not unknown


def report_repeated(key: Scalar, first: Scalar, problems: Problems) -> None:
    spelling = "" if first.text == key.text else f", as {quoted(first.text)}"
    problems.error(
        key, f"{quoted(key.text)} is given twice", f"it is also on line {first.mark.line + 1}{spelling}; keep one"
    )


def is_complete(found: dict[str, Entry], table: Table, at: Value, problems: Problems) -> bool:
    """Whether the required keys are there, with exactly one of the table's alternatives."""
    if table.needed.issubset(found) and table.alternatives.intersection(found) in table.ways:
        return True
    missing = [name for name in table.required if name not in found]
    for name in missing:
        meaning = table.keys[name].meaning
        problems.error(at, f"{table.name} needs '{name}'", f"add {name}: {meaning[0].lower()}{meaning[1:-1]}")
    if not table.either:
        return not missing
    present = table.alternatives.intersection(found)
    if present in table.ways:
        return not missing
    hint = "give " + ", or ".join(" and ".join(way) for way in table.either)
    if lacking := [set(way) - present for way in table.either if present <= set(way)]:
        needs = [" and ".join(f"'{name}'" for name in table.keys if name in names) for names in lacking]
        problems.error(at, f"{table.name} needs {', or '.join(needs)}", hint)
    else:
        keys = [key for name, (key, _) in found.items() if name in present]
        problems.error(keys[-1], f"{table.name} cannot have {listed([key.text for key in keys])} together", hint)
    return False


def _report_unknown(entry: Entry, table: Table, found: dict[str, Entry], problems: Problems) -> None:
    """Report an unknown key. A plain misspelling is read as the key meant, so that errors under it are found too."""
    key, value = entry
    word = keyword(key.text)
    kind = next((name for name in found if name in KINDS), None) if table is NODE else None
    taken = {*found, *(_KIND_KEYS if kind else ())}
    free = [
        spelling
        for spelling, name in table.spellings.items()
        if name not in taken and _suits(value, table.keys[name].form) and not _conflicts(name, table, found)
    ]
    synonym = "blocks" if table is FILE and word in _OTHER_WORDS_FOR_BLOCKS else _OTHER_WORDS.get(word)
    hint = _mistyped(key, value, table, found) or _misplaced(word, table, kind)
    is_real = any(word in other.spellings for other in KINDS.values())  # so it is misplaced, and not misspelled
    guess = None if hint else synonym if synonym in free else None if is_real else closest(word, free)
    if guess:
        hint = f"did you mean {guess}?"
        if not is_blank(value) and (guess != synonym or table is FILE):
            found[table.spellings[guess]] = Scalar(guess, key.mark, plain=True), value
    problems.error(key, f"unknown key {quoted(key.text)} in {table.name}", hint or _known_keys(word, value, table))


def _suits(value: Value, form: Form) -> bool:
    """Whether the value has the shape that a key takes. A hint must not lead from one error to the next."""
    if is_blank(value):
        return True
    if isinstance(form, List):
        return isinstance(value, Sequence) or (form.or_one and _suits(value, form.item))
    if isinstance(form, Words):
        return isinstance(value, Scalar) and closest(keyword(value.text), form.words) is not None
    if isinstance(form, Number) or form is Plain.FLAG:
        return isinstance(value, Scalar) and (value.text.casefold() in FLAGS) == (form is Plain.FLAG)
    return True


def _conflicts(name: str, table: Table, found: dict[str, Entry]) -> bool:
    present = table.alternatives.intersection([*found, name])
    return name in table.alternatives and not any(present <= way for way in table.ways)


def _mistyped(key: Scalar, value: Value, table: Table, found: dict[str, Entry]) -> str | None:
    """Between { }, a slip in punctuation makes a key with no value."""
    if not is_blank(value):
        return None
    if ":" in key.text:
        return "put a space after the colon"
    if re.split("[ =]", key.text.casefold())[0] in table.spellings:
        return "write key: value, with a colon"
    texts = [found[name][1] for name in ("name", "description") if name in found]
    if any(text.mark.line == key.mark.line for text in texts):
        return "between { }, put text that holds a comma in quotes"
    return None


def _misplaced(word: str, table: Table, kind: str | None) -> str | None:
    if kind and word == "mttr" and kind not in GROUPS:
        return "write repair: {exponential: {mean: ...}}"
    if word in (*KINDS, "use") and "of" in table.keys:
        return "members stand in a list, or after 'of'"
    if kind and word in KINDS[kind].spellings:
        return f"it belongs inside {kind}, whose keys are {listed(KINDS[kind].keys)}"
    if word in NODE.spellings and word not in KINDS and table.name in KINDS:
        return f"it belongs beside {table.name}, one level out"
    if word in NODE.spellings and table is FILE:
        return "it belongs in a node, under system or blocks"
    if word in FILE.spellings:
        return "it belongs at the top level, with no indentation"
    return None


def _known_keys(word: str, value: Value, table: Table) -> str:
    if table is NODE and isinstance(value, Mapping) and any(keyword(key.text) in KINDS for key, _ in value.entries):
        return "to name a node, write name: beside its kind, or define it under blocks"
    known = f"{table.name} takes {NODE_KEYS if table is NODE else listed(table.keys)}"
    owners = [name for name, other in KINDS.items() if word in other.spellings]
    return f"it is a key of {listed(owners)}; {known}" if owners and table is not FILE else known
