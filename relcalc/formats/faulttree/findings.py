"""What is wrong with a fault tree's file, and what is only worth a warning."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from relcalc import limits
from relcalc.errors import InputError, Place, Problem
from relcalc.formats.hints import quoted
from relcalc.formats.quantities.decimals import LARGEST, SMALLEST

_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


def fault(message: str, place: Place, hint: str | None = None) -> InputError:
    return InputError([Problem(message, place, hint or None)])


class UnsupportedError(InputError):
    """A valid definition that relcalc cannot represent. It is no error unless the top event depends on it."""


def unsupported(message: str, place: Place, hint: str | None = None) -> UnsupportedError:
    return UnsupportedError(fault(message, place, hint).problems)


def check_size(count: int, things: str, place: Place) -> None:
    if count > limits.FAULT_TREE_WORDS:
        raise fault(f"the fault tree is too large: the limit is {limits.FAULT_TREE_WORDS:,} {things}", place)


def number(text: str, place: Place) -> float:
    """A decimal number of a size that a model file could hold."""
    if not (match := _NUMBER.fullmatch(text.strip())):
        raise fault(f"{quoted(text)} is not a number", place, "write a decimal point, not a comma" * ("," in text))
    if match[1].strip("0.") and not SMALLEST <= abs(float(text)) <= LARGEST:
        raise fault(f"{quoted(text)} is too large or too small to compute with", place)
    return float(text) + 0.0  # which turns -0 into 0


class Findings:
    """Collects a file's problems, so that they are reported together."""

    def __init__(self, text: str, file: str, others: Mapping[str, str] | None = None) -> None:
        self.text, self.file = text, file
        self.sources = {file: text, **(others or {})}  # the text of each file of the model
        self.warnings: list[str] = []
        self._problems: dict[Problem, None] = {}

    def copy(self) -> "Findings":
        """For the same files, with nothing found yet."""
        return Findings(self.text, self.file, self.sources)

    def refuse(self, message: str, place: Place, hint: str | None = None) -> None:
        self._add([Problem(message, place, hint or None)])

    @contextmanager
    def recording(self) -> Iterator[None]:
        """An InputError ends the block, and is kept for later."""
        try:
            yield
        except InputError as error:
            self._add(error.problems)

    @contextmanager
    def reported(self) -> Iterator[None]:
        """An InputError leaves the block with all that was found before it, and with the lines of the source."""
        with self.recording():
            yield
        self.settle()

    def settle(self) -> None:
        """Raise the problems found so far, in the order of the file."""
        if self._problems:
            lines = {file: text.split("\n") for file, text in self.sources.items()}
            ordered = sorted(self._problems, key=lambda problem: problem.place or ())
            raise InputError(_with_line(problem, lines) for problem in ordered)

    def _add(self, problems: Iterable[Problem]) -> None:
        self._problems.update((problem._replace(source_line=None), None) for problem in problems)
        if len(self._problems) >= limits.PROBLEMS:
            self.settle()


def _with_line(problem: Problem, lines: Mapping[str, list[str]]) -> Problem:
    if problem.place is None or problem.place.line > len(lines.get(problem.place.file, ())):
        return problem
    return problem._replace(source_line=lines[problem.place.file][problem.place.line - 1])
