"""The errors that relcalc raises, as data: rendering them for a terminal is the command line's job."""

from collections.abc import Iterable
from typing import NamedTuple


class Place(NamedTuple):
    """A position in a source file. Lines and columns count from 1."""

    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class Problem(NamedTuple):
    """One thing wrong with the input."""

    message: str
    place: Place | None = None
    hint: str | None = None
    source_line: str | None = None

    def __str__(self) -> str:
        text = f"{self.place}: {self.message}" if self.place else self.message
        return f"{text} ({self.hint})" if self.hint else text


class RelcalcError(Exception):
    """The base of every error that relcalc raises on purpose."""


class InputError(RelcalcError):
    """A model or an option is wrong. `problems` lists all that was found."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class UnsolvableError(RelcalcError):
    """The model is valid, but the method cannot solve it."""

    def __init__(self, message: str, place: Place | None = None, hint: str | None = None) -> None:
        super().__init__(message, place, hint)
        self.problem = Problem(message, place, hint)

    def __str__(self) -> str:
        return str(self.problem)


class HopelessError(UnsolvableError):
    """Simulation cannot solve the node either, so its parents need not each try."""
