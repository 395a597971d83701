"""Galileo text as statements, each a list of words that ended with a semicolon."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from relcalc import limits
from relcalc.errors import Place
from relcalc.formats.faulttree.findings import Findings, check_size

_TOKEN = re.compile(
    r"""(?P<skipped>\s+|//[^\n]*|/\*.*?\*/)
      | "(?P<quoted>[^"\n]*)"
      | (?P<unclosed>"|/\*)
      | (?P<bare>[;=]|(?:[^\s;="/]|/(?![/*]))++)""",
    re.VERBOSE | re.DOTALL,
)
_GATE = re.compile(r"and|or|[chw]sp|spare|fdep|vot[0-9]+|[0-9]+of[0-9]+")


class Word(NamedTuple):
    text: str
    place: Place
    quoted: bool

    @property
    def keyword(self) -> str:
        """The word in lower case; empty for a name in quotes."""
        return "" if self.quoted else self.text.lower()


def statements(findings: Findings) -> Iterator[list[Word]]:
    _check_length(findings.text, findings.file)
    words: list[Word] = []
    for word in _words(findings):
        if word.keyword != ";":
            words.append(word)
        elif words:
            yield from _separated(words, findings)
            words = []
    if words:
        yield from _separated(words, findings)
        _lacks_semicolon(words[-1], findings)


def _check_length(text: str, file: str) -> None:
    """Counting the words is far quicker than reading them."""
    most = limits.FAULT_TREE_WORDS
    if len(text) > most:
        tokens = takewhile(lambda match: not match["unclosed"], _TOKEN.finditer(text))
        if beyond := next(islice((match for match in tokens if not match["skipped"]), most, None), None):
            start = beyond.start()
            check_size(
                most + 1, "words", Place(file, text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start))
            )


def _words(findings: Findings) -> Iterator[Word]:
    line, line_start = 1, 0
    for match in _TOKEN.finditer(findings.text):
        if skipped := match["skipped"]:
            if "\n" in skipped:
                line, line_start = line + skipped.count("\n"), match.start() + skipped.rindex("\n") + 1
            continue
        place = Place(findings.file, line, match.start() - line_start + 1)
        if match["unclosed"]:
            findings.refuse(f"this {'comment' if match[0] == '/*' else 'quotation mark'} is never closed", place)
            findings.settle()
        yield Word(match["bare"] or match["quoted"], place, quoted=not match["bare"])


def _separated(words: list[Word], findings: Findings) -> Iterator[list[Word]]:
    """Split where a line plainly starts a new definition, so that a missing semicolon is one error."""
    start = 0
    for index in range(2, len(words) - 1):
        before, word, after = words[index - 1 : index + 2]
        if word.quoted and word.place.line > before.place.line:
            is_attribute = index + 2 < len(words) and words[index + 2].keyword == "="
            if is_attribute or _GATE.fullmatch(after.keyword):
                _lacks_semicolon(before, findings)
                yield words[start:index]
                start = index
    yield words[start:]


def _lacks_semicolon(last: Word, findings: Findings) -> None:
    end = last.place.column + len(last.text) + 2 * last.quoted
    findings.refuse("a semicolon is missing", last.place._replace(column=end))
