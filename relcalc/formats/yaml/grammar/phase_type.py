"""The conditions on a phase-type law's vector and matrix."""

from decimal import Decimal

from relcalc.formats.problems import Fault
from relcalc.formats.quantities.decimals import SMALLEST
from relcalc.formats.yaml.grammar.chances import ROUNDING, total
from relcalc.formats.yaml.grammar.forms import Given
from relcalc.formats.yaml.grammar.graphs import reachable
from relcalc.model.laws import PhaseType


def phase_type(given: Given) -> PhaseType:
    initial, generator = given["initial"], given["generator"]
    size = len(initial)
    if len(generator) != size or any(len(row) != size for row in generator):
        message = f"the generator must be {size} by {size}, to match initial"
        raise Fault(message, "give a row and a column to each phase, and none to the failed state", "generator")
    mass = float(total(initial))
    if not 0 < mass <= 1 + ROUNDING:
        raise Fault(f"the initial chances sum to {mass:.15g}", "their sum must be above 0, and at most 1", "initial")
    if mass < 1 - ROUNDING:
        given.warnings.append(("initial", f"the initial chances leave {1 - mass:.3g}, which counts as a time of 0"))
    exits = [phase for phase, row in enumerate(generator) if _has_exit(phase, row)]
    feeders = {to: [phase for phase in range(size) if generator[phase][to] > 0] for to in range(size)}
    if trapped := set(range(size)) - reachable(exits, feeders):
        hint = "leave the failed state out: a phase fails at the rate by which its row sums to less than 0"
        raise Fault(f"phase {min(trapped) + 1} of the generator never leads to failure", hint, "generator")
    return PhaseType(tuple(map(float, initial)), tuple(tuple(map(float, row)) for row in generator))


def _has_exit(phase: int, row: list[Decimal]) -> bool:
    if any(rate < 0 for to, rate in enumerate(row) if to != phase):
        hint = "only the diagonal is negative: it is minus the whole rate of leaving the phase"
        raise Fault(f"row {phase + 1} of the generator has a negative rate off the diagonal", hint, "generator")
    excess = float(total(row))
    if excess > ROUNDING * abs(float(row[phase])):
        hint = "the diagonal is minus the whole rate of leaving the phase, failure included"
        raise Fault(f"row {phase + 1} of the generator sums to {excess:g}, which is above 0", hint, "generator")
    return excess < -SMALLEST
