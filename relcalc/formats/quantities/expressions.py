"""The syntax of numbers: arithmetic on literals, parameters and units, compiled to postfix steps.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/" | "per") signed}
    signed  = ("+" | "-") signed | power {unit ["**" signed]}
    power   = (number | $name | unit | call | "(" sum ")") ["%"] ["**" signed]
    call    = name "(" sum {"," sum} ")"

A unit clings to the number before it, so `5 per 1000 h` is 5 / (1000 h).
"""

import re
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import NamedTuple

from relcalc import limits
from relcalc.formats.hints import quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.functions import FUNCTIONS

NAME = r"[^\W\d]\w*"
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_WORD = rf"(?!per\b){NAME}"
_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<number>(?:{_DIGITS}\.?(?:{_DIGITS})?|\.{_DIGITS})(?:e[-+]?[0-9]+)?)
      | \$(?P<parameter>{NAME})
      | (?P<call>{_WORD})\s*\(
      | (?P<word>{_WORD}(?:[ ]+{_WORD})*)
      | (?P<sign>\*\*|per\b|[-+*/()%,])
      | (?P<other>\S)
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_TYPESET = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "^": "**"})
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_LARGE = {"thousand": "1e3", "million": "1e6", "billion": "1e9"}
_IN_WORDS = re.compile(
    rf"(?i)(?:(?<![\w.$])(\d+(?:\.\d+)?) +|(?<=\bper )|(?<=/))({'|'.join(_LARGE)})(?= +h(?:ours|rs?)?\b)"
)
_THOUSANDS = re.compile(r"0\d\d")
_ARGUMENTS = re.compile(r"(?i)\b(?:min|max)\s*\((?!.*,0\d\d).*")  # in which a comma is no mistake
_ARITIES = {"negate": 1, "%": 1, "+": 2, "-": 2, "*": 2, "/": 2, "**": 2}
_FORMS = "numbers look like 0.5, 1e-6, 1/7, 95%, 36 h or 2 * $name"
_NAME_PARTS = "name its parts as parameters"
_MISTAKES = (  # a pattern, what it is, and the hint
    (r"\d,\d", "has a comma", "write decimals with a point (1.5), thousands as 1000 or 1_000, and a list as [1, 5]"),
    (r"\d\s*[,;]", "is several values", "write one number here, or a list as [1, 5]"),
    (r"\d[\s'’]+\d{3}", "has a gap between its digits", "write thousands as 1000 or 1_000"),
    (r"\d:\d", "is a clock time or a range", "write a time as 90 min or 1.5 h, and several as a list: [0, 2, 4]"),
    (r"(?i)\d\s*[a-df-z]+\s*\d+\s*[a-df-z]", "is in several parts", "add them up: 1 h + 30 min"),
    (
        r"(?i)^[-+]?\.?(inf|infinity|∞|nan)$",
        "is not a finite number",
        "a part that never fails is exponential: {rate: 0}",
    ),
    (r"\$\{", "has braces round a parameter", "write $name"),
    (r"\d\s*[xX]\s*\d", "is not a number", "multiply with *, and write powers of ten as 5e-6"),
)


class Instruction(NamedTuple):
    action: str  # number, parameter, word, call, measure, negate, or one of + - * / ** %
    text: str = ""
    number: Decimal = Decimal(0)
    arguments: int = 0  # of a call
    argument: str | None = None  # the text in the brackets of a measure, which has a form of its own

    @property
    def arity(self) -> int:
        """How many values it takes off the stack."""
        return _ARITIES.get(self.action, self.arguments)


@lru_cache(maxsize=4096)
def compiled(text: str) -> tuple[Instruction, ...]:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise Fault(f"the expression is too long: the limit is {limits.EXPRESSION_LENGTH:,} characters", _NAME_PARTS)
    try:
        return _Parser(text).parse()
    except Fault:
        for pattern, what, hint in _MISTAKES:
            if re.search(pattern, _ARGUMENTS.sub(lambda call: call[0].replace(",", " +"), text)):
                raise Fault(f"{quoted(text)} {what}", hint) from None
        raise


def _tokens(text: str) -> list[tuple[str, str]]:
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: f"**({power[0].translate(_SUPERSCRIPTS)})", text.translate(_TYPESET))
    text = re.sub(
        r"(?i)(?<=[\d.)])\s(1(?=/[a-z])|failures?(?=\s*(/|per\b)))", " ", text
    )  # 2e-6 1/h, 3 failures per year
    text = _IN_WORDS.sub(lambda match: f" ({match[1] or 1} * {_LARGE[match[2].casefold()]}) ", text)
    tokens = []
    for match in _TOKEN.finditer(text.rstrip()):
        kind = match.lastgroup or ""
        spelling = match[kind]
        if kind == "sign":
            kind = "/" if spelling.casefold() == "per" else spelling
        tokens.append((kind, " ".join(spelling.split())))
    return [*tokens, ("end", "")]


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = _tokens(text)
        self.position = 0
        self.depth = 0
        self.steps: list[Instruction] = []

    def parse(self) -> tuple[Instruction, ...]:
        if self.tokens[0][0] == "word" and self.text.strip().casefold() in ("inf", "infinity", "nan"):
            raise self._unexpected()
        self._sum()
        if not self._take("end"):
            raise self._unexpected()
        return tuple(self.steps)

    def _take(self, *kinds: str) -> str | None:
        kind = self.tokens[self.position][0]
        if kind not in kinds:
            return None
        self.position += 1
        return kind

    def _sum(self) -> None:
        self._product()
        while sign := self._take("+", "-"):
            self._product()
            self.steps.append(Instruction(sign))

    def _product(self) -> None:
        self._signed()
        while sign := self._take("*", "/"):
            self._signed()
            self.steps.append(Instruction(sign))

    def _signed(self, with_unit: bool = True) -> None:
        self.depth += 1
        if self.depth > limits.BRACKETS:
            raise Fault(f"the expression is nested too deeply: the limit is {limits.BRACKETS} levels", _NAME_PARTS)
        if sign := self._take("+", "-"):
            self._signed(with_unit)
            if sign == "-":
                self.steps.append(Instruction("negate"))
        else:
            self._power()
            if with_unit and self.tokens[self.position][0] == "word":
                self._power()
                self.steps.append(Instruction("*"))
        self.depth -= 1

    def _power(self) -> None:
        self._atom()
        if self._take("%"):
            self.steps.append(Instruction("%"))
        if self._take("**"):
            self._signed(with_unit=False)  # 10**6 h is a million hours
            self.steps.append(Instruction("**"))

    def _atom(self) -> None:
        kind, spelling = self.tokens[self.position]
        if self._take("("):
            self._sum()
            if not self._take(")"):
                raise self._unexpected()
        elif self._take("call"):
            (self._call if spelling.casefold() in FUNCTIONS else self._measure)(spelling)
        elif self._take("number"):
            try:
                self.steps.append(Instruction(kind, number=Decimal(spelling)))
            except InvalidOperation:
                raise Fault(f"the exponent of {quoted(spelling)} is too large", _FORMS) from None
        elif self._take("parameter", "word"):
            self.steps.append(Instruction(kind, spelling))
        else:
            raise self._unexpected()

    def _measure(self, name: str) -> None:
        """Any name before a bracket that is not a function's."""
        start, steps = self.position, len(self.steps)
        self._call(name)
        shapes = {"parameter": " ${}", "call": " {}("}
        spelled = (shapes.get(kind, " {}").format(text) for kind, text in self.tokens[start : self.position - 1])
        self.steps[steps:] = [Instruction("measure", name, argument="".join(spelled).strip())]

    def _call(self, name: str) -> None:
        self._sum()
        arguments = 1
        while self._take(","):
            if _THOUSANDS.fullmatch(self.tokens[self.position][1]):  # max(1,000, 5) is not meant as three numbers
                raise self._unexpected()
            self._sum()
            arguments += 1
        if not self._take(")"):
            raise self._unexpected()
        self.steps.append(Instruction("call", name, arguments=arguments))

    def _unexpected(self) -> Fault:
        kind, spelling = self.tokens[self.position]
        what = "it ends too soon" if kind == "end" else f"{quoted(spelling)} is out of place"
        return Fault(f"cannot read {quoted(self.text)} as a number: {what}", _FORMS)
