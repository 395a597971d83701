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
      | "(?P<quoted>[^"\n]*)"(?P<doubled>"(?=[\s;]))?
      | (?P<unclosed>"|/\*)
      | (?P<bare>[;=]|(?:[^\s;="/]|/(?![/*]))++)""",
    re.VERBOSE | re.DOTALL,
)
_GATE = re.compile(r"and|or|[chw]sp|spare|[fp]dep|pand|por|seq|mutex|vot[0-9]+|[0-9]+of[0-9]+")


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
    lists: list[list[Word]] = []
    words: list[Word] = []
    for word in _words(findings):
        if word.keyword != ";":
            words.append(word)
        elif words:
            if lists and _continues(lists[-1], words):
                message = (
                    f"the semicolon before '{words[0].text}' is taken as a stray one, within '{lists[-1][0].text}'"
                )
                findings.warnings.append(f"line {words[0].place.line}: {message}")
                lists[-1] += words
            else:
                lists.append(words)
            words = []
    for statement in [*lists, words] if words else lists:
        yield from _separated(statement, findings)
    if words:
        _lacks_semicolon(words[-1], findings)


def _continues(before: list[Word], words: list[Word]) -> bool:
    """Whether these words, which cannot be a statement, are more inputs or attributes on the line of the last one.

    Storm reads a file line by line, and so takes them.
    """
    if words[0].place.line != before[-1].place.line or len(before) < 3:
        return False
    if _GATE.fullmatch(before[1].keyword):
        return all(word.quoted for word in words)
    return before[2].keyword == "=" and len(words) > 1 and words[1].keyword == "="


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
        if match["doubled"]:
            findings.warnings.append(f"line {line}: the stray quotation mark after '{match['quoted']}' is passed over")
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
