"""The errors and warnings of one document, gathered so that all are reported at once."""

from relcalc import limits
from relcalc.errors import InputError, Problem
from relcalc.formats.yaml.document import Source, Value

_MOST_WARNINGS = 20

TOO_DEEP = (
    f"the model is nested too deeply: the limit is {limits.NESTING} levels",
    "a series in a series, or a parallel in a parallel, can be one list",
)
TOO_LARGE = (
    f"the model is too large: the limit is {limits.FILE_VALUES:,} keys, values and brackets",
    "name repeated parts under blocks, and write identical ones with n or count",
)


class Fault(Exception):
    """Something is wrong with a value; whoever catches this knows its place. `key` narrows it within a mapping,
    and `within` further, by indices into lists and by keys, within that key's value.
    """

    def __init__(
        self, message: str, hint: str | None = None, key: str | None = None, within: tuple[int | str, ...] = ()
    ) -> None:
        self.within = within
        self.message = message
        self.hint = hint
        self.key = key


class Reported(Exception):
    """A value is unusable, for a reason that is already on the list."""


class Problems:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.count = 0  # of errors
        self._errors: dict[Problem, None] = {}  # an alias may bring the same error twice
        self._warnings = dict.fromkeys(source.warnings)

    def add(self, problem: Problem) -> None:
        self.count += 1
        if self.count > limits.PROBLEMS:
            more = Problem(f"reading stopped here, after {limits.PROBLEMS} errors", problem.place, "mend those first")
            raise InputError([*self._in_order(), more])
        self._errors[problem] = None

    def error(self, at: Value, message: str, hint: str | None = None) -> Reported:
        """Record an error. The caller raises the result if it cannot go on."""
        self.add(self.source.problem(self.source.place(at.mark), message, hint))
        return Reported()

    def stop(self, at: Value, message: str, hint: str) -> InputError:
        """An error past which the rest of the document is not worth reading."""
        self.error(at, message, hint)
        return InputError(self._in_order())

    def warn(self, at: Value, message: str) -> None:
        self._warnings[f"{self.source.place(at.mark)}: {message}"] = None

    def warnings(self) -> tuple[str, ...]:
        found = tuple(self._warnings)
        more = len(found) - _MOST_WARNINGS
        return found if more <= 1 else (*found[:_MOST_WARNINGS], f"{self.source.file}: {more} more warnings")

    def raise_any(self) -> None:
        if self._errors:
            raise InputError(self._in_order())

    def _in_order(self) -> list[Problem]:
        return sorted(self._errors, key=lambda problem: problem.place[1:] if problem.place else ())
