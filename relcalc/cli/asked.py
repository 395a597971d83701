"""What the options ask about a model. They are read against the model, which gives units and parameters."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from relcalc.errors import InputError, Problem
from relcalc.formats.quantities import ranges

if TYPE_CHECKING:
    from relcalc.analyses.summary import Question
    from relcalc.model.system import Model


def split(lists: Iterable[str]) -> list[str]:
    """The items of comma-separated lists."""
    return [item for text in lists for item in ranges.split(text)]


@contextmanager
def naming(option: str) -> Iterator[None]:
    """Make an error say which option caused it."""
    try:
        yield
    except InputError as error:
        raise InputError(Problem(f"{option}: {p.message}", hint=p.hint) for p in error.problems) from error


def numbers(option: str, lists: Iterable[str], read: Callable[[str], float]) -> tuple[float, ...]:
    """The values of an option that takes lists and ranges, and may be repeated. `option` is what precedes them."""
    values: list[float] = []
    for text in lists:
        with naming(option + text):
            values += ranges.values_of(text, read)
    return tuple(values)


def times(lists: Iterable[str], model: Model) -> tuple[float, ...]:
    from relcalc.formats.quantities import options

    return numbers("--at ", lists, lambda text: options.time(text, model))


def mission_length(text: str | None, model: Model) -> float | None:
    lengths = () if text is None else numbers("--mission ", [text], lambda item: _mission(item, model))
    if len(lengths) > 1:
        raise InputError(f"--mission {text}: a mission has one length")
    return next(iter(lengths), None)


def _mission(text: str, model: Model) -> float:
    from relcalc.formats.quantities import options

    if not (length := options.time(text, model)):
        raise InputError("a mission must take some time")
    return length


class Asked(NamedTuple):
    """The options as they were typed."""

    at: tuple[str, ...] = ()
    percentiles: tuple[str, ...] = ()
    reliability: tuple[str, ...] = ()
    require: tuple[str, ...] = ()
    mission: str | None = None

    def posed(self, model: Model, tree: bool = False) -> tuple[Model, Question]:
        return self.requiring(model), self.question(model, tree)

    def question(self, model: Model, tree: bool = False) -> Question:
        from relcalc.analyses.summary import Question
        from relcalc.formats.quantities import options

        def level(text: str) -> float:
            value = options.number(text, model)
            if not 0 < value < 1:
                raise InputError("a reliability must lie between 0 and 1, such as 0.95 or 95%")
            return value

        return Question(
            at=times(self.at, model),
            percentiles=numbers("--percentiles ", self.percentiles, options.percent) or None,
            reliability=numbers("--reliability ", self.reliability, level),
            tree=tree,
            mission=mission_length(self.mission, model),
        )

    def requiring(self, model: Model) -> Model:
        """The model, with these requirements after its own."""
        from relcalc.formats.quantities import options

        requirements = list(model.requirements)
        for text in self.require:
            with naming(f"--require '{text}'"):
                if not re.search("[<>=≤≥]", text):  # the shell may have taken the rest for a redirection
                    raise InputError([Problem("there is no bound", hint="put the condition in quotes: 'mttf >= 5'")])
                requirements.append(options.requirement(text, model))
        return replace(model, requirements=tuple(requirements)) if self.require else model
