"""A document's values, read by their forms."""

from abc import ABC, abstractmethod
from itertools import pairwise
from typing import Any

from relcalc import limits
from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import TOO_LARGE, Fault, Problems, Reported
from relcalc.formats.quantities.evaluation import Scope
from relcalc.formats.quantities.measured import expression
from relcalc.formats.quantities.numbers import number
from relcalc.formats.quantities.requirements import requirement
from relcalc.formats.yaml.data_files import DataFiles
from relcalc.formats.yaml.design import read_axes
from relcalc.formats.yaml.document import (
    Entry,
    Mapping,
    Scalar,
    Sequence,
    Value,
    is_blank,
    is_null,
    is_open_call,
    touch,
)
from relcalc.formats.yaml.grammar.file import KINDS
from relcalc.formats.yaml.grammar.forms import (
    FLAGS,
    Form,
    Given,
    List,
    Lookup,
    Named,
    Number,
    OneOf,
    Plain,
    Row,
    Table,
    Words,
    keyword,
)
from relcalc.formats.yaml.keys import is_complete, match_keys, report_repeated


class ValueReader(ABC):
    """Each method records all the errors in its value, and then raises Reported if the value is of no use."""

    def __init__(self, problems: Problems, scope: Scope, files: DataFiles) -> None:
        self.files = files
        self.problems = problems
        self.scope = scope
        self._values_read = 0

    @abstractmethod
    def part(self, value: Value, form: Plain, key: Scalar) -> Any:
        """A value that holds nodes, or names a block."""

    def read(self, value: Value, form: Form, key: Scalar) -> Any:
        """The meaning of `value`, which stands under `key`."""
        try:
            if isinstance(form, Number):
                return number(scalar(value, key, "a number"), form, key.text, self.scope)
            if isinstance(form, Table):
                return self.table(value, form, key)
            if isinstance(form, Plain):
                return self._plain(value, form, key)
            if isinstance(form, List | Row):
                return self._list(value, form, key)
            if isinstance(form, Words):
                return _word(scalar(value, key, "a word"), form, key)
            if isinstance(form, OneOf):
                return self._one_of(value, form, key)
            if isinstance(form, Named) and not isinstance(value, Mapping):
                return self.read(value, form.value, key)
            return self._lookup(value, form, key)
        except Fault as fault:
            raise self.problems.error(key if is_blank(value) else value, fault.message, fault.hint) from None

    def table(self, value: Value, table: Table, key: Scalar) -> Any:
        if isinstance(value, Mapping) and not table.keyless:
            found, sound = match_keys(value, table, self.problems)
        elif table.short_for and (
            table.keyless or isinstance(value, Scalar if table.is_short_for_scalar else Sequence)
        ):
            found, sound = {table.short_for: (key, value)}, True
        else:
            message = f"{table.name} needs its keys, not {_shape(value)}"
            raise self.problems.error(key if is_blank(value) else value, message, f"write {_outline(table)}")
        at = key if table.name in KINDS else value
        given = self.given(found, table)
        if not (sound and is_complete(found, table, at, self.problems) and len(given) == len(found)):
            raise Reported
        given.files, given.warnings = self.files, []
        try:
            made = table.make(given)
        except Fault as fault:
            if fault.key in found:
                at = _within(found[fault.key][1], fault.within) if fault.within else found[fault.key][0]
            raise self.problems.error(at, fault.message, fault.hint) from None
        for name, warning in given.warnings:
            self.problems.warn(found[name][0], warning)
        return made

    def given(self, found: dict[str, Entry], table: Table) -> Given:
        """The values of those entries that have no error."""
        given = Given()
        for name, (key, value) in found.items():
            try:
                given[name] = self.read(value, table.keys[name].form, key)
            except Reported:
                continue
        return given

    def items(self, sequence: Sequence, key: Scalar) -> list[Value]:
        self._count(sequence, len(sequence.items))
        if not sequence.items:
            raise Fault(f"the list of {key.text} is empty", "give it at least one entry")
        return sequence.items

    def _count(self, collection: Value, size: int) -> None:
        self._values_read += size  # an alias repeats a long list in a few letters
        if self._values_read > limits.FILE_VALUES:
            raise self.problems.stop(collection, *TOO_LARGE)

    def _plain(self, value: Value, form: Plain, key: Scalar) -> Any:
        if form is Plain.TEXT:
            return text(value, key)
        if form is Plain.NAME:
            return scalar(value, key, "a name").strip()
        if form is Plain.FLAG:
            word = scalar(value, key, "true or false")
            if word.casefold() not in FLAGS:
                raise Fault(f"{key.text} must be true or false, not {quoted(word)}", f"write {key.text}: true")
            return FLAGS[word.casefold()]
        if form is Plain.REQUIREMENT:
            return requirement(scalar(value, key, "text such as mttf >= 5"), self.scope)
        if form is Plain.OBJECTIVE:
            objective = scalar(value, key, "text such as reliability(10)").strip()
            expression(objective, self.scope)
            return objective
        if form is Plain.AXES:
            return read_axes(value, self.scope, self.problems)
        return self.part(value, form, key)

    def _list(self, value: Value, form: List | Row, key: Scalar) -> Any:
        if not isinstance(value, Sequence):
            if isinstance(form, List) and form.or_one:
                return self.read(value, form.item, key)
            raise Fault(
                f"{key.text} must be a list, not {_shape(value)}",
                "write a list as [a, b], or one entry a line after '- '",
            )
        if isinstance(form, List) and form.or_none and not value.items:
            return []
        items = _with_whole_calls(self.items(value, key))
        self._refuse_decimal_commas(items)
        if isinstance(form, Row) and len(items) != len(form.items):
            raise Fault(f"{key.text} has {len(items)} values", f"give exactly {len(form.items)}")
        values = []
        for index, item in enumerate(items):
            try:
                values.append(self.read(item, form.item if isinstance(form, List) else form.items[index], key))
            except Reported:
                continue
        if len(values) < len(items):
            raise Reported
        return values

    def _refuse_decimal_commas(self, items: list[Value]) -> None:
        """Refuse lists such as [1,5, 2,5] and [1,000], whose commas seem part of numbers. [1,5] is two numbers."""
        pairs = [
            (a, b)
            for a, b in pairwise(items)
            if isinstance(a, Scalar) and isinstance(b, Scalar) and a.mark.line == b.mark.line
        ]
        spaced = any(b.mark.column > a.mark.column + len(a.text) + 1 for a, b in pairs if a.plain)
        for left, right in pairs:
            if (
                touch(left, right)
                and "." not in left.text
                and (spaced or (right.text[0] == "0" and right.text[1:2].isdigit()))
            ):
                hint = "write 1.5 and 1000 without a comma, and put a space after each comma of a list"
                raise self.problems.error(
                    left, f"the comma in {quoted(f'{left.text},{right.text}')} may be part of a number", hint
                )

    def _one_of(self, value: Value, form: OneOf, key: Scalar) -> Any:
        if isinstance(value, Scalar) and value.text:
            return self.read(value, form.otherwise, key)
        if not isinstance(value, Mapping) or not value.entries:
            raise Fault(f"{key.text} must be a {form.what}, not {_shape(value)}", f"write {form.example}")
        kinds = [entry for entry in value.entries if keyword(entry[0].text) in form.kinds]
        for word, _ in (entry for entry in value.entries if entry not in kinds[:1]):
            hint = f"a {form.what} has one kind, and no other keys" if kinds else did_you_mean(word.text, form.kinds)
            self.problems.error(
                word, f"{quoted(word.text)} cannot be part of a {form.what}", hint or f"write {form.example}"
            )
        if not kinds:
            raise Reported
        kind, settings = kinds[0]
        return self.read(settings, form.kinds[keyword(kind.text)], kind)

    def _lookup(self, value: Value, form: Lookup | Named, key: Scalar) -> dict[Any, Any]:
        if not isinstance(value, Mapping):
            raise Fault(f"{key.text} must be a mapping, not {_shape(value)}", "write it like {1: 0.2, 3: 0.8}")
        self._count(value, len(value.entries))
        rows, seen = {}, dict[Any, Scalar]()
        for left, right in value.entries:
            try:
                index = self.read(
                    left,
                    form.key if isinstance(form, Lookup) else Plain.NAME,
                    Scalar(f"a key of {key.text}", key.mark, plain=True),
                )
                if seen.setdefault(index, left) is not left:
                    report_repeated(left, seen[index], self.problems)
                rows[index] = self.read(right, form.value, Scalar(f"a value of {key.text}", left.mark, plain=True))
            except Reported:
                continue
        if len(rows) < len(value.entries):
            raise Reported
        return rows


def _with_whole_calls(items: list[Value]) -> list[Value]:
    joined = items[:1]
    for item in items[1:]:
        if is_open_call(last := joined[-1]) and isinstance(last, Scalar) and isinstance(item, Scalar):
            joined[-1] = Scalar(f"{last.text},{item.text}", last.mark, plain=True)
        else:
            joined.append(item)
    return joined


def scalar(value: Value, key: Scalar, wanted: str) -> str:
    if isinstance(value, Scalar) and value.text:
        return value.text
    hint = (
        f"write {wanted} after '{key.text}:'"
        if isinstance(value, Scalar)
        else "check the indentation, and put text that holds ': ', [ or { in quotes"
    )
    raise Fault(f"{key.text} must be {wanted}, not {_shape(value)}", hint)


def text(value: Value, key: Scalar) -> str | None:
    if is_null(value) or (isinstance(value, Scalar) and not value.text.strip()):
        return None
    return scalar(value, key, "text").strip()


def _word(written: str, form: Words, key: Scalar) -> str:
    if keyword(written) not in form.words:
        message = f"{key.text} must be {listed(form.words, 'or')}, not {quoted(written)}"
        raise Fault(message, did_you_mean(written, form.words) or f"write {key.text}: {form.words[0]}")
    return keyword(written)


def _within(value: Value, path: tuple[int | str, ...]) -> Value:
    for step in path:
        if isinstance(value, Sequence) and isinstance(step, int):
            value = value.items[step]
        elif isinstance(value, Mapping):
            value = next((inner for key, inner in value.entries if keyword(key.text) == step), value)
    return value


def _shape(value: Value) -> str:
    if isinstance(value, Scalar):
        return quoted(value.text) if value.text else "an empty value"
    return "a list" if isinstance(value, Sequence) else "a mapping"


def _outline(table: Table) -> str:
    """Such as `weibull: {shape: ..., scale: ...}`."""
    if table.short_for and not table.is_short_for_scalar:
        return f"{table.name}: [a, b]"
    names = [*table.required, *(table.either[0] if table.either else ())] or list(table.keys)
    return f"{table.name}: {{{', '.join(f'{name}: ...' for name in names)}}}"
