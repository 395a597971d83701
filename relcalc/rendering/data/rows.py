"""Results flattened into the rows of a CSV file."""

from collections.abc import Container, Iterable
from typing import TYPE_CHECKING

from relcalc.analyses.measures import ARGUMENT_FIELDS, reading, records
from relcalc.analyses.results import Result, Verdict
from relcalc.model.measures import MEASURES, Argument
from relcalc.rendering.data.encoding import Row
from relcalc.rendering.numbers import given

if TYPE_CHECKING:
    from relcalc.analyses.optimization.outcome import Optimum

# The columns that every row has, in their order. Any other measure gets its columns when it has a value.
_ALWAYS = {
    Argument.NONE: "probability probability_error mttf mttf_error mtbf mttr mtbf_basis availability unavailability "
    "mean_up_time mtbf_error mttr_error availability_error mean variance sd skewness kurtosis",
    Argument.PERCENT: "b b_error",
    Argument.LEVEL: "time_to_reliability time_to_reliability_error",
    Argument.TIME: "reliability unreliability density hazard error",
    Argument.MISSION: "",
}
_COUNTS = ("part_failures", "replacements", "part_failures_error", "replacements_error")  # of a node, in a mission
_WITH_REPAIR = ["availability", "unavailability", "availability_error"]
# The columns of values and errors that are not named for their measure or their field. None leaves one out.
_HEADS = {
    "probability.error": "probability_error",
    "probability.reliability": None,
    "hazard_error": None,
    "mean_unavailability_error": "pfd_avg_error",
}
# The option that gives each list of arguments, and the head of the argument's own column when the list is numbered.
_LISTS = {
    Argument.PERCENT: ("percentiles", "percent"),
    Argument.LEVEL: ("reliability", "level"),
    Argument.TIME: ("at", "time"),
    Argument.MISSION: ("mission", "mission"),
}


def result_row(result: Result, *, repairable: bool = False, numbered: Container[str] = ()) -> Row:
    """A result on one line. A column is named for its time or percent, or for its place if its list is `numbered`."""
    row: Row = {"name": result.name, "time_unit": result.time_unit, "method": result.method}
    row |= _values(result, Argument.NONE) | {"mtbf_basis": result.mtbf_basis}
    of_points = [*(_WITH_REPAIR if repairable else ()), *(["spread"] if result.limit is not None else ())]
    for kind, (option, key) in _LISTS.items():
        for place, (_, record) in enumerate(records(result, kind), 1):
            values = _values(record, kind, of_points if kind is Argument.TIME else ())
            row |= _columns(values, key, getattr(record, ARGUMENT_FIELDS[kind]), option in numbered and place)
    for phase in result.phases or ():
        row |= {f"phase_{key}({phase.name})": getattr(phase, key) for key in ("end", "unreliability", "error")}
    row["accuracy"] = result.accuracy.kind
    if result.requirements:
        row["requirements"] = overall(result.requirements)
    return row


def optimum_row(optimum: "Optimum") -> Row:
    """The design, then how good it is, then its result."""
    row: Row = {key: getattr(optimum, key) for key in ("objective", "objective_error", "optimal")}
    for each in optimum.requirements:
        row |= {f"margin({each.requirement})": each.margin, f"binds({each.requirement})": each.binds}
    row |= result_row(optimum.result) if optimum.result else {"unmet": optimum.unmet and optimum.unmet.requirement}
    return {f"${name}" if name in row else name: value for name, value in (optimum.parameters or {}).items()} | row


def node_rows(result: Result) -> list[Row]:
    """A row for each node of `--tree`."""
    return [
        {key: getattr(node, key) for key in ("path", "name", "kind", "copies", "backend", "mttf", "sd")}
        | {key: getattr(node, key) for key in _COUNTS if result.mission}
        | {key: value for p in node.at for key, value in _columns(_values(p, Argument.TIME), "time", p.time).items()}
        for node in result.nodes or ()
    ]


def overall(verdicts: Iterable[Verdict]) -> str:
    statuses = {verdict.status for verdict in verdicts}
    return next((status for status in ("missed", "undecided") if status in statuses), "met")


def _columns(values: Row, key: str, argument: float, place: int = 0) -> Row:
    if place:
        return {f"{name}(#{place})": value for name, value in {key: argument, **values}.items()}
    suffix = f"({given(argument)})"
    return {name + suffix: value for name, value in values.items()}


def _values(record: object, kind: Argument, wanted: Iterable[str] = ()) -> Row:
    """The measures that one record holds, then their errors."""
    values: dict[str | None, float | None] = {}
    errors: dict[str | None, float | None] = {}
    for measure in MEASURES:
        if measure.argument is kind and (found := reading(measure, record)).value is not None:
            values[_HEADS.get(measure.value, measure.name)] = found.value
            if measure.error:
                own_field = measure.error.rpartition(".")[2]
                head = f"{measure.name}_error" if measure.value == "time" else own_field
                errors[_HEADS.get(measure.error, head)] = found.error
    row = dict.fromkeys([*_ALWAYS[kind].split(), *wanted]) | values | errors
    return {head: value for head, value in row.items() if head}
