"""XML as a tree of tags with their places. No entity is ever declared, fetched or expanded."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import count
from xml.parsers import expat

from relcalc import limits
from relcalc.errors import InputError, Place
from relcalc.formats.decoding import decode, tidy
from relcalc.formats.faulttree.findings import check_size, fault, unsupported
from relcalc.formats.hints import did_you_mean

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^<>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^<>]*encoding\s*=\s*["']([\w.-]+)""")
_NOTES = ("label", "attributes")  # these document a definition, and change no figure

_UNSUPPORTED = {
    "histogram": "the standard and SCRAM give its bins different meanings",
    "extern-function": "external code",
    **dict.fromkeys(["include", "xi:include"], "another file; remove it, and name that file with --with"),
    "define-substitution": "a delete term, recovery rule or exchange event",
    "define-alignment": "mission phases",
    **dict.fromkeys(
        [
            "define-event-tree",
            "define-rule",
            "define-initiating-event",
            "define-initiating-event-group",
            "define-consequence",
            "define-consequence-group",
            "test-initiating-event",
            "test-functional-event",
        ],
        "event trees",
    ),
}


@dataclass(eq=False, repr=False, slots=True)
class Tag:
    kind: str
    attributes: dict[str, str]
    place: Place
    children: list[Tag] = field(default_factory=list)
    text: str = ""  # only a label has any

    @property
    def content(self) -> list[Tag]:
        """The children of a definition, without its notes."""
        return self.children and [child for child in self.children if child.kind not in _NOTES]

    @property
    def label(self) -> str | None:
        return " ".join(word for child in self.children for word in child.text.split()) or None

    def allow(self, *names: str) -> None:
        """Refuse any other attribute, but for those of a namespace."""
        for name in self.attributes:
            if name not in names and name != "xmlns" and ":" not in name:
                raise fault(f"<{self.kind}> has no attribute '{name}'", self.place, did_you_mean(name, names))

    def required(self, name: str) -> str:
        if not (value := self.attributes.get(name, "").strip()):
            raise fault(f"<{self.kind}> needs the attribute '{name}'", self.place)
        return value

    def one_of(self, name: str, choices: Collection[str], default: str | None = None) -> str:
        value = default if default is not None and name not in self.attributes else self.required(name)
        if value != default and value not in choices:
            raise fault(f"<{self.kind}>: {name} cannot be '{value}'", self.place, f"use {', '.join(choices)}")
        return value

    def truth(self) -> bool:
        self.allow("value")
        self.holding(0)
        return self.one_of("value", ("true", "false")) == "true"

    def holding(self, least: int, most: float | None = None) -> list[Tag]:
        """The content, which must be of this size."""
        content, most = self.content, least if most is None else most
        if not least <= len(content) <= most:
            bound = least if len(content) < least else most
            wanted = f"{'' if least == most else 'at least ' if bound == least else 'at most '}{bound}"
            raise fault(f"<{self.kind}> takes {wanted} element{'s' * (bound != 1)}, not {len(content)}", self.place)
        return content

    def unexpected(self, known: Collection[str], role: str) -> InputError:
        if self.kind in _UNSUPPORTED:
            return unsupported(f"<{self.kind}> is not supported ({_UNSUPPORTED[self.kind]})", self.place)
        return fault(f"<{self.kind}> is not {role}", self.place, did_you_mean(self.kind, known))


def xml_text(data: bytes, file: str) -> str:
    """The text in the code page that it declares. Editors change between the forms of Unicode without saying so."""
    declared = match[1].decode() if (match := _ENCODING.match(data)) else "utf-8"
    if re.match("(?i)utf|ucs|unicode|.*ascii", declared):
        return tidy(decode(data, file))
    try:
        return tidy(data.decode(declared).encode().decode())
    except (LookupError, ValueError):
        message = f"the file cannot be read as {declared}, which it declares"
        raise fault(message, Place(file, 1, 1), "save it as UTF-8") from None


def parse(text: str, file: str) -> Tag:
    parser, counter = expat.ParserCreate(), count(1)
    open_tags = [Tag("", {}, Place(file, 1, 1))]

    def here() -> Place:
        return Place(file, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)

    def start(kind: str, attributes: dict[str, str]) -> None:
        if len(open_tags) > limits.NESTING:
            raise fault(f"the tags are nested more than {limits.NESTING} levels deep", here())
        tag = Tag(kind, attributes, here())
        check_size(next(counter), "tags", tag.place)
        if open_tags[-1].kind in _NOTES and kind != "attribute":
            raise fault(f"<{open_tags[-1].kind}> cannot hold <{kind}>", tag.place)
        open_tags[-1].children.append(tag)
        open_tags.append(tag)

    def characters(data: str) -> None:
        if open_tags[-1].kind == "label":
            open_tags[-1].text += data if len(open_tags[-1].text) < 10_000 else ""
        elif stray := data.strip():
            place = here()._replace(column=here().column + data.index(stray))
            raise fault(f"<{open_tags[-1].kind}> cannot hold text", place, "values are attributes, in quotes")

    def doctype(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        if has_subset or system is not None:
            message = "a DOCTYPE that declares entities or names another file is not read"
            raise fault(message, here(), "remove it, and write out any entities")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda kind: open_tags.pop()
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    try:
        # The text is decoded already, so its declaration may stand after blank lines and name any encoding.
        parser.Parse(_DECLARATION.sub(lambda match: re.sub(".", " ", match[0]), text), True)
    except expat.ExpatError as error:
        place = Place(file, error.lineno, error.offset + 1)
        inner = open_tags[-1]
        hint = f"<{inner.kind}> of line {inner.place.line} is still open" if inner.kind else None
        raise fault(f"the XML is malformed: {expat.ErrorString(error.code)}", place, hint) from None
    return open_tags[0].children[0]
