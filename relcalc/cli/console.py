"""The two output streams: results go to stdout; warnings, errors and progress to stderr."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from relcalc.errors import InputError, Problem, RelcalcError, UnsolvableError
from relcalc.rendering.terminal.problems import problem_lines
from relcalc.rendering.text import Look

DONE, NOT_MET, BAD_INPUT, UNSOLVABLE = range(4)
INTERRUPTED, PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE

REFUSALS = (RelcalcError, MemoryError)
_NO_MEMORY = UnsolvableError("out of memory", hint="try a smaller model, fewer --samples or another --method")


def look(stream: TextIO | None = None) -> Look:
    """What a stream can show; by default, stdout."""
    stream = stream or sys.stdout
    width = 80
    with suppress(OSError, ValueError):
        width = os.get_terminal_size(stream.fileno()).columns or width
    with suppress(KeyError, ValueError):
        width = int(os.environ["COLUMNS"])
    # The old Windows console prints colour codes as they are.
    capable = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    colour = stream.isatty() and capable and not os.environ.get("NO_COLOR")
    return Look(max(width, 40), stream.encoding or "ascii", colour)


def show(lines: Iterable[str]) -> None:
    """Print lines that were laid out for `look()`."""
    _print("".join(f"{line}\n" for line in lines), sys.stdout.encoding)


def emit(text: str) -> None:
    """Print a document, which is UTF-8 wherever a program may read it."""
    _print(text, sys.stdout.encoding if sys.stdout.isatty() else "utf-8")


def _print(text: str, encoding: str | None) -> None:
    try:
        sys.stdout.buffer.write(text.encode(encoding or "ascii", "backslashreplace"))
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(f"cannot write the output: {error.strerror}") from error


def tell(message: str, lead: str = "", style: str | None = None) -> None:
    """Print a message on stderr. It is wrapped only at a terminal, so that a log keeps it on one line."""
    screen = look(sys.stderr)
    text = "\n".join(screen.wrapped(lead + message, hang="  ")) if sys.stderr.isatty() else screen.shown(lead + message)
    print(screen.styled(lead, style) + text[len(lead) :], file=sys.stderr, flush=True)


def warn(messages: Iterable[str], about: str | None = None) -> None:
    for message in messages:
        tell(f"{about}: {message}" if about else message, "warning: ", "yellow")


def complain(error: RelcalcError | MemoryError, about: str | None = None) -> int:
    """Print an error, and return its exit status. `about` says which of several models it concerns."""
    screen = look(sys.stderr)
    for problem in problems_of(error):
        if about and not (problem.place.file == about if problem.place else f" {about} " in problem.message):
            problem = problem._replace(message=f"{about}: {problem.message}")
        print(*problem_lines(problem, screen), sep="\n", file=sys.stderr, flush=True)
    return status_of(error)


def status_of(error: RelcalcError | MemoryError) -> int:
    return BAD_INPUT if isinstance(error, InputError) else UNSOLVABLE


def problems_of(error: RelcalcError | MemoryError) -> tuple[Problem, ...]:
    if isinstance(error, InputError):
        return error.problems
    if isinstance(error, MemoryError):
        error = _NO_MEMORY
    return (error.problem if isinstance(error, UnsolvableError) else Problem(str(error)),)
