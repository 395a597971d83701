"""The statements of a Galileo file, joined by name into one graph."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from relcalc.errors import Place
from relcalc.formats.faulttree.elements import Element
from relcalc.formats.faulttree.findings import Findings, fault
from relcalc.formats.galileo.events import basic_event
from relcalc.formats.galileo.statements import Word, statements
from relcalc.formats.hints import did_you_mean

_SPARES = ("csp", "wsp", "hsp", "spare")
_GATES = ("and", "or", "fdep", *_SPARES)
_VOTE = re.compile(r"vot(?P<alone>[0-9]{1,9})|(?P<needed>[0-9]{1,9})of(?P<inputs>[0-9]{1,9})")
_UNSUPPORTED = {
    r"pand([-<].*)?": "a priority-AND gate",
    r"por([-<].*)?": "a priority-OR gate",
    r"seq|sand": "a gate that enforces a sequence",
    r"pdep": "a probabilistic dependency",
    r"mutex": "a mutual exclusion",
    r"not|xor|nand|nor": "a gate with negation",
    r"[0-9]*insp.*": "an inspection",
    r"[0-9]*rep([0-9].*)?": "a periodic replacement",
    r"ru(_.*)?": "a repair unit",
    r"phasedor|accepts": "a phased or transfer gate",
}


class Dependency(NamedTuple):
    """An FDEP: when the trigger fails, so do the dependents."""

    gate: Element
    trigger: Element
    dependents: list[Element]


@dataclass
class Definitions:
    top: Element
    elements: list[Element]  # all but the dependencies
    dependencies: list[Dependency]
    spare_gates: dict[Element, str]  # with their keywords
    dormancies: dict[Element, float]  # of the events that give one


def definitions(findings: Findings) -> Definitions:
    reader = _Reader(findings)
    for words in statements(findings):
        with findings.recording():
            reader.read(words)
    return reader.joined()


@dataclass
class _Reader:
    findings: Findings
    top: Word | None = None
    named: dict[str, Element] = field(default_factory=dict)
    keywords: dict[Element, str] = field(default_factory=dict)
    references: dict[Element, list[Word]] = field(default_factory=dict)
    dormancies: dict[Element, float] = field(default_factory=dict)

    def read(self, words: list[Word]) -> None:
        first, *rest = words
        if first.keyword == "toplevel":
            if self.top:
                raise fault(f"'toplevel' is given twice, first on line {self.top.place.line}", first.place)
            self.top = rest[0] if rest else None
            if len(rest) != 1:
                raise fault("'toplevel' takes one name", first.place)
        elif first.keyword == "param" and len(rest) == 1:
            raise fault(f"'param {rest[0].text}' (a symbolic parameter) is not supported", first.place)
        else:
            self._define(first, rest)

    def _define(self, name: Word, words: list[Word]) -> None:
        if not name.text.strip() or name.keyword == "=":
            raise fault("a statement must start with a name", name.place)
        if name.text in self.named:
            line = self.named[name.text].place.line
            raise fault(f"'{name.text}' is defined twice, first on line {line}", name.place)
        self.named[name.text] = element = Element(name.text, name.place)
        if not words:
            raise fault(f"'{name.text}' is neither a gate nor a basic event", name.place)
        kind, *rest = words
        if kind.keyword not in _GATES:
            for pattern, meaning in _UNSUPPORTED.items():
                if re.fullmatch(pattern, kind.keyword):
                    raise fault(f"'{name.text}': '{kind.text}' ({meaning}) is not supported", kind.place)
        if rest and rest[0].keyword == "=":
            element.life, dormancy = basic_event(name, words)
            if dormancy is not None:
                self.dormancies[element] = dormancy
        else:
            element.needed = _needed(name.text, kind, len(rest))
            self.keywords[element], self.references[element] = kind.keyword, rest

    def joined(self) -> Definitions:
        for gate, words in self.references.items():
            gate.inputs = [element for word in words if (element := self._found(word))]
        top = self._found(self.top) if self.top else None
        self.findings.settle()
        if top is None:
            hint = 'start the file with: toplevel "NAME";'
            raise fault("the top event is not named", Place(self.findings.file, 1, 1), hint)
        links = {gate: None for gate, keyword in self.keywords.items() if keyword == "fdep"}
        for gate in self.references:
            self._detach(gate, links)
        if top in links:
            self.findings.refuse(f"the top event '{top.name}' is a dependency, which cannot fail", top.place)
        self.findings.settle()
        return Definitions(
            top,
            [element for element in self.named.values() if element not in links],
            [Dependency(gate, gate.inputs[0], gate.inputs[1:]) for gate in links],
            {gate: keyword for gate, keyword in self.keywords.items() if keyword in _SPARES},
            self.dormancies,
        )

    def _found(self, word: Word) -> Element | None:
        if word.text not in self.named:
            self.findings.refuse(f"'{word.text}' is not defined", word.place, did_you_mean(word.text, self.named))
        return self.named.get(word.text)

    def _detach(self, gate: Element, links: dict[Element, None]) -> None:
        """A dependency is named as a gate's input only to hang it in the tree: it has no failure to pass up."""
        kept = [element for element in gate.inputs if element not in links]
        if len(kept) == len(gate.inputs):
            return
        link = next(element.name for element in gate.inputs if element in links)
        keyword = self.keywords[gate]
        if keyword == "and" and kept:
            gate.needed = len(kept)
            self.findings.warnings.append(f"the dependency '{link}' is not counted as an input of '{gate.name}'")
        if keyword in ("fdep", *_SPARES) or len(kept) < gate.needed:
            self.findings.refuse(f"'{gate.name}' needs the dependency '{link}' to fail, which it cannot", gate.place)
        gate.inputs = kept


def _needed(name: str, kind: Word, inputs: int) -> int:
    """How many failed inputs fail the gate."""
    vote = _VOTE.fullmatch(kind.keyword)
    if not vote and kind.keyword not in _GATES:
        hint = did_you_mean(kind.text, _GATES) or "the gates are and, or, KofN, votK, csp, wsp, hsp and fdep"
        raise fault(f"'{name}': unknown gate '{kind.text}'", kind.place, hint)
    if kind.keyword == "fdep" and inputs < 2:
        raise fault(f"'{name}' needs a trigger and at least one dependent", kind.place)
    if not inputs:
        raise fault(f"'{name}' has no inputs", kind.place)
    if not vote:
        return 1 if kind.keyword == "or" else inputs
    needed = int(vote["alone"] or vote["needed"])
    if not 1 <= needed <= inputs or int(vote["inputs"] or inputs) != inputs:
        raise fault(f"'{name}': '{kind.text}' does not fit its {inputs} inputs", kind.place)
    return needed
