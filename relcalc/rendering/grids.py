"""The tables that the terminal and the report both show, as plain text."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from relcalc.analyses.results import Result
from relcalc.rendering import figures
from relcalc.rendering.figures import Figure, headed
from relcalc.rendering.numbers import DIGITS, chance, figure, given, margin
from relcalc.rendering.text import shortened

_ROUNDING = 1e-12  # of the sum of a limit's jumps


class Grid(NamedTuple):
    heads: list[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()


def labelled(listed: list[Figure]) -> list[list[str]]:
    """A row for each figure. A B life says what it is."""
    return [
        [f"{each.label} ({each.label[1:]}% failed)" if each.label[0] == "B" else each.label, each.with_unit]
        for each in listed
    ]


def points(result: Result, rate_digits: int = DIGITS) -> Grid:
    """A row for each time, with the columns that the result has."""
    at, notes = result.at, []
    columns = {headed("Time", result.time_unit): [given(point.time) for point in at]}
    if any(point.reliability is not None for point in at):
        columns["Reliability"] = [figures.reliability(point) for point in at]
        columns["Unreliability"] = [figures.unreliability(point) for point in at]
    if any(point.spread is not None for point in at):
        columns["Spread"] = [figure(point.spread, digits=3) for point in at]
        notes.append("Spread is the standard deviation of F between systems drawn from the class.")
    if result.probability is None and any(point.availability is not None for point in at):
        columns["Availability"] = [figures.availability(point) for point in at]
        if result.mtbf_basis != "repair":  # the headline has no unavailability
            columns["Unavailability"] = [chance(p.unavailability, p.availability, p.availability_error) for p in at]
    if result.probability is None and any(point.density is not None for point in at):
        columns["Density"] = [figures.rate(point.density, point, rate_digits) for point in at]
        columns["Hazard"] = [figures.rate(point.hazard, point, rate_digits) for point in at]
    return Grid(list(columns), list(zip(*columns.values(), strict=True)), notes)


def limiting_times(result: Result) -> Grid:
    """The jumps of the limit, and what they leave to the systems that fail at no set time."""
    jumps = result.limiting_failure_times or ()
    rows = [["never" if math.isinf(each.time) else figure(each.time), chance(each.probability, None)] for each in jumps]
    if rows and (rest := 1 - math.fsum(each.probability for each in jumps)) > 10 * _ROUNDING:
        rows.append(["gradually, at other times", figure(rest, _ROUNDING)])
    return Grid([headed("Limiting failure time", result.time_unit), "Probability"], rows)


def fits(result: Result, name_width: int) -> Grid:
    rows = [
        [
            shortened(fit.name, name_width),
            fit.role,
            str(fit.phases),
            str(fit.moments_matched),
            margin(fit.max_cdf_error, 2),
        ]
        for fit in result.fits or ()
    ]
    return Grid(["Fitted law", "Of", "Phases", "Moments matched", "Largest error in F"], rows)


def requirements(result: Result) -> Grid:
    rows = [
        [verdict.requirement, figures.judged_with_unit(verdict, result.time_unit), verdict.status]
        for verdict in result.requirements or ()
    ]
    return Grid(["Requirement", "Value", "Verdict"], rows)
