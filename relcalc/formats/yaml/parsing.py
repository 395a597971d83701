"""Text to documents, straight from the parser's events.

PyYAML's own composer recurses in C, drops repeated keys, and reads `no` as false and `010` as 8.
"""

import re
import unicodedata
from itertools import islice
from typing import Any

import yaml
from yaml import AliasEvent, MappingEndEvent, MappingStartEvent, ScalarEvent, SequenceEndEvent, SequenceStartEvent

from relcalc import limits
from relcalc.errors import InputError, Place
from relcalc.formats.problems import TOO_DEEP, TOO_LARGE
from relcalc.formats.yaml.document import (
    Entry,
    Mapping,
    Mark,
    Scalar,
    Sequence,
    Source,
    Value,
    is_blank,
    is_open_call,
    touch,
)
from relcalc.formats.yaml.size import is_surely_too_large
from relcalc.formats.yaml.syntax import explain

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_DEEPEST = 4 * limits.NESTING + 10  # a network takes four collections from one node to the next
_STANDARD_TAG = "tag:yaml.org,2002:"
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_SURROGATE_PAIR = re.compile(r"\\\\|\\u(d[89ab][0-9a-f]{2})\\u(d[c-f][0-9a-f]{2})", re.IGNORECASE)


def parse(source: Source) -> list[Value]:
    """The root of each document that is not empty."""
    if control := _CONTROL.search(source.text):
        before = Source(source.file, source.text[: control.start()]).lines
        place = Place(source.file, len(before), len(before[-1]) + 1)
        message = f"the file holds the control character U+{ord(control[0]):04X}"
        raise InputError([source.problem(place, message, "a model is plain text, in YAML or JSON")])
    try:
        roots = _compose(source)
    except yaml.MarkedYAMLError as error:
        raise InputError([explain(error, source)]) from None
    return [root for root in roots if not is_blank(root)]


def _compose(source: Source) -> list[Value]:
    text = _as_yaml(source.text)
    if is_surely_too_large(text, _DEEPEST):
        raise InputError([source.problem(Place(source.file, 1, 1), *TOO_LARGE)])
    try:
        return _Composer(source).compose(_Loader(text))
    except yaml.MarkedYAMLError as error:
        if "nesting depth" not in str(error.problem):
            raise
    # Some builds of libyaml stop at 1,000 collections, which can be only 250 levels of nodes.
    return _Composer(source).compose(yaml.BaseLoader(text))


def _as_yaml(text: str) -> str:
    """Mend the ordinary forms that the parser refuses or misreads. No line moves."""
    if not text.isascii():
        # Text pasted from a web page has no-break spaces, and macOS may split an accent from its letter.
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
    if text.lstrip().startswith("{"):  # JSON
        return _SURROGATE_PAIR.sub(_one_escape, text.replace("\t", " "))
    return re.sub(r"(?m)^[ \t]+(?=#|$)", lambda blank: " " * len(blank[0]), text) if "\t" in text else text


def _one_escape(pair: re.Match[str]) -> str:
    if not pair[1]:
        return pair[0]
    return f"\\U{ord(bytes.fromhex(pair[1] + pair[2]).decode('utf-16-be')):08x}"


class _Composer:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.anchors: dict[str, Value] = {}
        self.merged = 0

    def compose(self, loader: Any) -> list[Value]:
        """One flat loop, with the commonest cases first, since a large model has millions of events."""
        items: list[Value] = []
        open_collections: list[tuple[Any, list[Value]]] = []
        events = iter(loader.get_event, None)
        value: Value
        for event in islice(events, limits.FILE_VALUES):
            kind = type(event)
            if kind is ScalarEvent:
                value = Scalar(event.value, event.start_mark, not event.style)
            elif kind is MappingStartEvent or kind is SequenceStartEvent:
                open_collections.append((event, items))
                items = []
                if len(open_collections) > _DEEPEST:
                    raise self._error(event.start_mark, *TOO_DEEP)
                continue
            elif kind is MappingEndEvent or kind is SequenceEndEvent:
                inner = items
                event, items = open_collections.pop()
                value = (self._mapping if kind is MappingEndEvent else Sequence)(inner, event.start_mark)
            elif kind is AliasEvent:
                items.append(self._alias(event))
                continue
            else:
                self.anchors.clear()  # a document or the stream begins or ends
                continue
            if event.anchor or event.tag:
                self._note_properties(event, value)
            items.append(value)
        if beyond := next(events, None):
            raise self._error(beyond.start_mark, *TOO_LARGE)
        return items

    def _alias(self, event: Any) -> Value:
        if event.anchor not in self.anchors:
            hint = f"an alias comes after the whole of what &{event.anchor} marks, in the same document"
            raise self._error(event.start_mark, f"the alias *{event.anchor} has no anchor to refer to", hint)
        return self.anchors[event.anchor]

    def _note_properties(self, event: Any, value: Value) -> None:
        if event.anchor:
            self.anchors[event.anchor] = value
        if event.tag and event.tag.removeprefix(_STANDARD_TAG) not in (
            "!",
            "str",
            "int",
            "float",
            "bool",
            "map",
            "seq",
        ):
            hint = "remove it, or put text that begins with ! in quotes"
            raise self._error(event.start_mark, f"the tag {event.tag} has no meaning in a model", hint)

    def _mapping(self, items: list[Value], mark: Mark) -> Mapping:
        if len(items) == 2:  # most mappings are a kind with its settings
            key, value = items
            if type(key) is Scalar and key.text != "<<":
                return Mapping([(key, value)], mark)
        entries: list[Entry] = []
        merges: list[Value] = []
        pairs = iter(items)
        for key in pairs:
            value = next(pairs)
            if not isinstance(key, Scalar):
                raise self._error(
                    key.mark, "a key must be a word, not a list or a mapping", "look for a doubled { or ["
                )
            if key.text == "<<" and key.plain:
                merges += value.items if isinstance(value, Sequence) else [value]
            elif type(value) is Scalar and not value.text and entries and _continues(entries[-1][1], key):
                entries[-1] = _rejoined(entries[-1], key)
            else:
                entries.append((key, value))
        for merge in merges:
            entries += self._merged(merge, {key.text for key, _ in entries})
        return Mapping(entries, mark)

    def _merged(self, merge: Value, present: set[str]) -> list[Entry]:
        if not isinstance(merge, Mapping):
            raise self._error(merge.mark, "<< merges only mappings", "write <<: *anchor, with &anchor on a mapping")
        self.merged += len(merge.entries) + len(present)
        if self.merged > limits.FILE_VALUES:
            raise self._error(merge.mark, *TOO_LARGE)
        return [entry for entry in merge.entries if entry[0].text not in present]

    def _error(self, mark: Mark, message: str, hint: str) -> InputError:
        return InputError([self.source.problem(self.source.place(mark), message, hint)])


def _continues(start: Value, rest: Scalar) -> bool:
    return touch(start, rest) or is_open_call(start)


def _rejoined(entry: Entry, rest: Scalar) -> Entry:
    """In {shape: 1,5} YAML sees `shape: 1` and a key `5`. Put the value together, to be judged as it was meant."""
    key, start = entry
    assert isinstance(start, Scalar)
    return key, Scalar(f"{start.text},{rest.text}", start.mark, plain=True)
