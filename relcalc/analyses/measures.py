"""Reading the measures of `relcalc.model.measures` off a result."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from relcalc.analyses.results import Result
from relcalc.model.measures import MEASURES, Argument, Measure, Term

Path = tuple[str | int, ...]

# The field in which each kind of record holds its own argument.
ARGUMENT_FIELDS = {
    Argument.TIME: "time",
    Argument.PERCENT: "percent",
    Argument.LEVEL: "reliability",
    Argument.MISSION: "time",
}


class Reading(NamedTuple):
    """One figure of a result. A value of None is undefined, and an error of None is unknown."""

    measure: Measure
    argument: float | None
    value: float | None
    error: float | None
    path: Path = ()  # its place in the JSON document


def every_figure(result: Result) -> Iterator[Reading]:
    """Each measure at each argument that the result holds, the undefined ones too."""
    for kind in Argument:
        for place, record in records(result, kind):
            for measure in MEASURES:
                if measure.argument is kind:
                    yield reading(measure, record, place)


def read(term: Term, result: Result, missions: Sequence[Any] = ()) -> Reading:
    """The figure of one term. `missions` are records for lengths of mission other than the result's own."""
    kind = term.measure.argument
    if kind is Argument.NONE:
        return reading(term.measure, result)
    held = [*(record for _, record in records(result, kind)), *(missions if kind is Argument.MISSION else ())]
    found = next((record for record in held if _follow(record, ARGUMENT_FIELDS[kind]) == term.argument), None)
    return reading(term.measure, found)._replace(argument=term.argument)


def records(result: Result, kind: Argument) -> list[tuple[Path, Any]]:
    """The parts of the result that hold the measures with this kind of argument, each with its place."""
    if kind is Argument.NONE:
        return [((), result)]
    held = _follow(result, kind.value)
    if isinstance(held, tuple):
        return [((kind.value, index), record) for index, record in enumerate(held)]
    return [] if held is None else [((kind.value,), held)]


def reading(measure: Measure, record: Any, place: Path = ()) -> Reading:
    value, error = _follow(record, measure.value), _follow(record, measure.error) if measure.error else None
    if value is None or math.isnan(value):
        value = None
    argument = None if measure.argument is Argument.NONE else _follow(record, ARGUMENT_FIELDS[measure.argument])
    return Reading(measure, argument, value, error, (*place, *measure.value.split(".")))


def _follow(record: Any, path: str) -> Any:
    """The value at a dotted path, or None if a part on the way is absent."""
    for name in path.split("."):
        record = getattr(record, name, None)
    return record
