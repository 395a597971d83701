"""The table of a mission's phases, for the terminal and the report alike."""

from relcalc.analyses.results import Result
from relcalc.rendering.figures import headed
from relcalc.rendering.grids import Grid
from relcalc.rendering.numbers import chance, figure
from relcalc.rendering.text import shortened

_NAME_WIDTH = 24
_RISK_DIGITS = 3


def shares(result: Result) -> list[float]:
    """Of the mission's unreliability, by phase."""
    phases = result.phases or ()
    return [phase.risk / (phases[-1].unreliability or 1.0) for phase in phases]


def grid(result: Result) -> Grid:
    if not (phases := result.phases):
        return Grid([], [])
    sampled = result.accuracy.kind == "statistical"  # a rise is then known no worse than the total
    columns = {
        "Phase": [shortened(phase.name, _NAME_WIDTH) for phase in phases],
        headed("End", result.time_unit): [figure(phase.end) for phase in phases],
        "Unreliability": [chance(phase.unreliability, phase.reliability, phase.error) for phase in phases],
        "Risk": [figure(p.risk, None if sampled else p.risk_error, _RISK_DIGITS) if p.risk else "0" for p in phases],
        "Share": [f"{share:.1%}" for share in shares(result)],
    }
    notes = ["Risk is the chance of failing in that phase, and Share its part of the whole mission's."]
    if any(phase.risk_at_start for phase in phases):
        columns["At start"] = [
            f"{phase.risk_at_start / phase.risk:.0%}" if phase.risk_at_start and phase.risk else "" for phase in phases
        ]
        notes.append(
            "At start is the part of a phase's risk that it meets in its first moment: what it needs is already down."
        )
    return Grid(list(columns), list(zip(*columns.values(), strict=True)), [" ".join(notes)])
