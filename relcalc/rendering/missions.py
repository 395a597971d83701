"""The figures of a mission, and the long-run amounts of parts, as labelled text."""

from relcalc.analyses.measures import reading
from relcalc.analyses.results import MissionResult, Result
from relcalc.model.measures import NAMED, Dimension
from relcalc.rendering.figures import Figure, headed, unit_of
from relcalc.rendering.numbers import chance, given, with_error

_BEYOND_FIGURES = (
    "A SIL band is that of the figure alone. For a claim, IEC 61508 and IEC 61511 also ask for hardware fault "
    "tolerance, systematic capability and a managed life cycle."
)


def title(result: Result) -> str:
    return f"Mission of {given(result.mission.time)} {result.time_unit or ''}".rstrip() if result.mission else ""


def figures(result: Result) -> list[Figure]:
    """The figures of a mission. The terms of functional safety are used only for a model with proof tests."""
    if (mission := result.mission) is None:
        return []
    tested, unit = mission.sil_by_pfd is not None, result.time_unit
    mean = _chance(
        "PFDavg" if tested else "Mean unavailability", mission.mean_unavailability, mission.mean_unavailability_error
    )
    listed = [
        mean._replace(gloss=_band(mission.sil_by_pfd)),
        _chance("Peak unavailability", mission.peak_unavailability, mission.peak_unavailability_error),
        _amount("Downtime", mission.downtime, mission.downtime_error, unit),
        _amount("Expected failures", mission.failures, mission.failures_error),
        _amount("PFH", mission.pfh if tested else None, mission.pfh_error, unit_of(Dimension.RATE, unit))._replace(
            gloss=_band(mission.sil_by_pfh)
        ),
        _amount("Failures of parts", mission.part_failures, mission.part_failures_error),
        _amount("Replacements", mission.replacements or None, mission.replacements_error),
    ]
    return [each for each in listed if each.value is not None]


def columns(result: Result, *, numbered: bool) -> dict[str, str]:
    """The cells of a sweep's table, headed as requirements on them are. A `numbered` length gets a column."""
    if (mission := result.mission) is None:
        return {}
    shown = "pfd_avg", "failures" if mission.sil_by_pfd is None else "pfh", "part_failures", "replacements"
    cells, length = ({"T": given(mission.time)}, "T") if numbered else ({}, given(mission.time))
    for name in shown[: 4 if result.long_run or mission.replacements else 2]:
        measure, _, value, error, _ = reading(NAMED[name, True], mission)
        cells[headed(measure.titled(length), unit_of(measure.dimension, result.time_unit))] = with_error(value, error)
    return cells


def long_run(result: Result) -> list[Figure]:
    """The long-run rates of parts used. They are shown only where parts are replaced, to keep other tables short."""
    amounts, unit = result.long_run, unit_of(Dimension.RATE, result.time_unit) or "per unit of time"
    if amounts is None or not amounts.replacements:
        return []
    return [
        _amount("Rate of part failures", amounts.part_failures, amounts.part_failures_error, unit),
        _amount("Rate of replacements", amounts.replacements, amounts.replacements_error, unit),
    ]


def notes(mission: MissionResult | None) -> list[str]:
    if mission is None or mission.sil_by_pfd is None:
        return []
    no_unit = mission.pfh is not None and mission.sil_by_pfh is None
    return [_BEYOND_FIGURES, *(["PFH has a band once time_unit says how long an hour is."] if no_unit else [])]


def _band(level: int | None) -> str:
    return "" if level is None else f"SIL {level} band" if level else "outside the SIL bands"


def _chance(label: str, value: float | None, error: float | None) -> Figure:
    # Near 1 there is no complement to take the digits from.
    return Figure(label, value, chance(value, None, error) if (value or 0) < 0.99 else with_error(value, error))


def _amount(label: str, value: float | None, error: float | None, unit: str | None = None) -> Figure:
    return Figure(label, value, with_error(value, error), unit)
