"""Results flattened into the rows of a CSV file."""

from collections.abc import Container, Iterable

from relcalc.analyses.results import Point, Result, Verdict
from relcalc.rendering.data.encoding import Row
from relcalc.rendering.numbers import given


def result_row(result: Result, *, repairable: bool = False, numbered: Container[str] = ()) -> Row:
    """A result on one line. A column is named for its time or percent, or for its place if its list is `numbered`."""
    accuracy, moments = result.accuracy, result.moments
    row: Row = {"name": result.name, "time_unit": result.time_unit, "method": result.method}
    fixed = result.probability
    row |= {"probability": fixed and fixed.unreliability, "probability_error": fixed and fixed.error}
    row |= {"mttf": result.mttf, "mttf_error": accuracy.mttf_error, "mtbf": result.mtbf, "mttr": result.mttr}
    row |= {"mtbf_basis": result.mtbf_basis, "availability": result.availability}
    row |= {"unavailability": result.unavailability, "mean_up_time": result.mean_up_time}
    row |= {key: getattr(accuracy, key) for key in ("mtbf_error", "mttr_error", "availability_error")}
    row |= {key: getattr(moments, key) for key in ("mean", "variance", "sd", "skewness", "kurtosis")}

    for place, percentile in enumerate(result.percentiles, 1):
        values = {"b": percentile.time, "b_error": percentile.error}
        row |= _columns(values, "percent", percentile.percent, "percentiles" in numbered and place)
    for place, level in enumerate(result.time_to_reliability, 1):
        values = {"time_to_reliability": level.time, "time_to_reliability_error": level.error}
        row |= _columns(values, "level", level.reliability, "reliability" in numbered and place)
    for place, point in enumerate(result.at, 1):
        row |= _columns(
            _point_values(point, repairable, result.limit is not None), "time", point.time, "at" in numbered and place
        )
    row["accuracy"] = accuracy.kind
    if result.requirements:
        row["requirements"] = overall(result.requirements)
    return row


def node_rows(result: Result) -> list[Row]:
    """A row for each node of `--tree`."""
    return [
        {key: getattr(node, key) for key in ("path", "name", "kind", "copies", "backend", "mttf", "sd")}
        | {key: value for p in node.at for key, value in _columns(_point_values(p), "time", p.time).items()}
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


def _point_values(point: Point, repairable: bool = False, spread: bool = False) -> Row:
    keys = ["reliability", "unreliability", "density", "hazard", "error"]
    keys += (
        ["availability", "unavailability", "availability_error"] if repairable or point.availability is not None else []
    )
    keys += ["spread"] if spread else []
    return {key: getattr(point, key) for key in keys}
