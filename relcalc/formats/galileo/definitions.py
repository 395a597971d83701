"""The statements of a Galileo file, joined by name into one graph."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from relcalc.errors import Place
from relcalc.formats.faulttree.elements import Element
from relcalc.formats.faulttree.findings import Findings, UnsupportedError, fault, unsupported
from relcalc.formats.galileo.events import basic_event
from relcalc.formats.galileo.parameters import Parameters, declaration
from relcalc.formats.galileo.statements import Word
from relcalc.formats.hints import did_you_mean, listed

_SPARES = ("csp", "wsp", "hsp", "spare")
_DEPENDENCIES = ("fdep", "pdep")
_RESTRICTIONS = ("seq", "mutex")
_GATES = ("and", "or", "pand", "por", *_SPARES, *_DEPENDENCIES, *_RESTRICTIONS)
_VOTE = re.compile(r"vot(?P<alone>[0-9]{1,9})|(?P<needed>[0-9]{1,9})of(?P<inputs>[0-9]{1,9})")
_PRIORITY = re.compile(r"(?P<kind>pand|por)(?:-incl?|<=|(?P<strict>-excl?|-ex|<))?")
# What each is, and whether it acts on its inputs, so that it matters even if nothing has it as an input.
_UNSUPPORTED = {
    r"sand": ("a sequential AND gate", True),
    r"rdep": ("a rate dependency", True),
    r"not|xor|nand|nor": ("a gate with negation", False),
    r"[0-9]*insp.*": ("an inspection", True),
    r"[0-9]*rep([0-9].*)?": ("a periodic replacement", True),
    r"ru(_.*)?": ("a repair unit", True),
    r"phasedor|accepts": ("a phased or transfer gate", True),
}


class Dependency(NamedTuple):
    """When the trigger fails, so do all the dependents, with this probability."""

    gate: Element
    trigger: Element
    dependents: list[Element]
    probability: float = 1.0


class Order(NamedTuple):
    """What a priority gate asks of its inputs."""

    needs_all: bool
    strict: bool


class Unsupported(NamedTuple):
    error: UnsupportedError
    acts_on: list[Element]


@dataclass
class Definitions:
    top: Element
    elements: list[Element]  # the events, and the gates that have an output
    dependencies: list[Dependency]
    restrictions: dict[Element, bool]  # True for a mutex
    priority_gates: dict[Element, Order]
    spare_gates: dict[Element, str]  # with their keywords
    dormancies: dict[Element, float]  # of the events that give one
    unsupported: dict[Element, Unsupported]


def definitions(statements: list[list[Word]], parameters: Parameters, findings: Findings) -> Definitions:
    reader = _Reader(findings, parameters)
    for words in statements:
        with findings.recording():
            reader.read(words)
    return reader.joined()


@dataclass
class _Reader:
    findings: Findings
    parameters: Parameters
    top: Word | None = None
    named: dict[str, Element] = field(default_factory=dict)
    keywords: dict[Element, str] = field(default_factory=dict)
    references: dict[Element, list[Word]] = field(default_factory=dict)
    dormancies: dict[Element, float] = field(default_factory=dict)
    probabilities: dict[Element, float] = field(default_factory=dict)
    orders: dict[Element, Order] = field(default_factory=dict)
    errors: dict[Element, UnsupportedError] = field(default_factory=dict)
    acting: dict[Element, list[Word]] = field(default_factory=dict)

    def read(self, words: list[Word]) -> None:
        first, *rest = words
        if first.keyword == "toplevel":
            if self.top:
                raise fault(f"'toplevel' is given twice, first on line {self.top.place.line}", first.place)
            self.top = rest[0] if rest else None
            if len(rest) != 1:
                raise fault("'toplevel' takes one name", first.place)
        elif not declaration(words):
            element = self._new(first, rest)
            try:
                self._define(element, first, rest)
            except UnsupportedError as error:
                self.errors[element] = error

    def _new(self, name: Word, words: list[Word]) -> Element:
        if not name.text.strip() or name.keyword == "=":
            raise fault("a statement must start with a name", name.place)
        if not words:
            hint = "if it is an input of the gate before it, take out the semicolon between them"
            raise fault(f"'{name.text}' is neither a gate nor a basic event", name.place, hint)
        if name.text in self.named:
            line = self.named[name.text].place.line
            raise fault(f"'{name.text}' is defined twice, first on line {line}", name.place)
        self.named[name.text] = element = Element(name.text, name.place)
        return element

    def _define(self, element: Element, name: Word, words: list[Word]) -> None:
        kind, *rest = words
        keyword, has_value = kind.keyword, bool(rest) and rest[0].keyword == "="
        for pattern, (meaning, acts) in _UNSUPPORTED.items() if keyword not in _GATES else ():
            if re.fullmatch(pattern, keyword):
                self.acting[element] = rest if acts else []
                raise unsupported(f"'{name.text}': '{kind.text}' ({meaning}) is not supported", kind.place)
        if keyword == "pdep":
            self.probabilities[element], rest = self._probability(name, kind, rest), rest[2:]
        elif priority := _PRIORITY.fullmatch(keyword + "=" * has_value):
            keyword, rest = priority["kind"], rest[has_value:]
            self.orders[element] = Order(keyword == "pand", bool(priority["strict"]))
        elif has_value:
            element.life, dormancy = basic_event(name, words, self.parameters)
            if dormancy is not None:
                self.dormancies[element] = dormancy
            return
        element.needed = _needed(name.text, kind, keyword, len(rest))
        self.keywords[element], self.references[element] = keyword, rest

    def _probability(self, name: Word, kind: Word, rest: list[Word]) -> float:
        if len(rest) < 2 or rest[0].keyword != "=":
            raise fault(f"'{name.text}': pdep needs its probability", kind.place, "such as pdep=0.3")
        probability = self.parameters.value(rest[1])
        if not 0 <= probability <= 1:
            raise fault(f"'{name.text}': 'pdep' must be between 0 and 1", rest[1].place)
        return probability

    def joined(self) -> Definitions:
        for gate, words in self.references.items():
            gate.inputs = [element for word in words if (element := self._found(word))]
        top = self._found(self.top) if self.top else None
        self.findings.settle()
        if top is None:
            hint = 'start the file with: toplevel "NAME";'
            raise fault("the top event is not named", Place(self.findings.file, 1, 1), hint)
        links = {gate: word for gate, word in self.keywords.items() if word in (*_DEPENDENCIES, *_RESTRICTIONS)}
        for gate in self.references:
            self._detach(gate, links)
        if top in links:
            hint = "put an 'and' over its inputs, and make that the top event" * (links[top] == "seq")
            self.findings.refuse(f"the top event '{top.name}' is a {links[top]}, which cannot fail", top.place, hint)
        self.findings.settle()
        acted_on = {
            gate: [self.named[w.text] for w in words if w.text in self.named] for gate, words in self.acting.items()
        }
        return Definitions(
            top,
            [element for element in self.named.values() if element not in links],
            [
                Dependency(gate, gate.inputs[0], gate.inputs[1:], self.probabilities.get(gate, 1.0))
                for gate, keyword in links.items()
                if keyword in _DEPENDENCIES
            ],
            {gate: keyword == "mutex" for gate, keyword in links.items() if keyword in _RESTRICTIONS},
            self.orders,
            {gate: keyword for gate, keyword in self.keywords.items() if keyword in _SPARES},
            self.dormancies,
            {element: Unsupported(error, acted_on.get(element, [])) for element, error in self.errors.items()},
        )

    def _found(self, word: Word) -> Element | None:
        if word.text not in self.named:
            self.findings.refuse(f"'{word.text}' is not defined", word.place, did_you_mean(word.text, self.named))
        return self.named.get(word.text)

    def _detach(self, gate: Element, links: dict[Element, str]) -> None:
        """A dependency or restriction is an input only to hang it in the tree: it has no failure to pass up."""
        dropped = [element for element in gate.inputs if element in links]
        if not dropped:
            return
        kept, keyword = [element for element in gate.inputs if element not in links], self.keywords[gate]
        names = listed([f"the {links[link]} '{link.name}'" for link in dropped])
        if gate.needed == len(gate.inputs) and kept:
            gate.needed = len(kept)
        if keyword in _DEPENDENCIES or len(kept) < gate.needed:
            self.findings.refuse(f"'{gate.name}' needs {names} to fail, which it cannot", gate.place)
        elif any(links[link] == "seq" for link in dropped):
            reading = "as in Storm, a seq only restricts the order, whereas DFTCalc's also fails"
            self.findings.warnings.append(f"'{gate.name}' does not count {names} as an input: {reading}")
        elif keyword != "or":
            self.findings.warnings.append(f"'{gate.name}' does not count {names} as an input")
        gate.inputs = kept


def _needed(name: str, kind: Word, keyword: str, inputs: int) -> int:
    """How many failed inputs fail the gate."""
    vote = _VOTE.fullmatch(keyword)
    if not vote and keyword not in _GATES:
        hint = did_you_mean(kind.text, _GATES) or f"the gates are KofN, votK, {listed(_GATES)}"
        raise fault(f"'{name}': unknown gate '{kind.text}'", kind.place, hint)
    if keyword in _DEPENDENCIES and inputs < 2:
        raise fault(f"'{name}' needs a trigger and at least one dependent", kind.place)
    if not inputs:
        raise fault(f"'{name}' has no inputs", kind.place)
    if not vote:
        return 1 if keyword == "or" else inputs
    needed = int(vote["alone"] or vote["needed"])
    if not 1 <= needed <= inputs or int(vote["inputs"] or inputs) != inputs:
        raise fault(f"'{name}': '{kind.text}' does not fit its {inputs} inputs", kind.place)
    return needed
