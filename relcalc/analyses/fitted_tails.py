"""Warnings about figures that lie in a tail which a fitted phase-type law does not follow."""

from collections.abc import Iterator

from relcalc.analyses.results import Result
from relcalc.backends.protocol import Fit
from relcalc.lifetimes.families.lookup import from_law
from relcalc.model.groups import ColdSpare, Standby
from relcalc.model.node import Node
from relcalc.model.queries.coupling import is_series, needs_state_space

_SWAMPED = 20  # a probability may be far off if it is below this many times the fit's largest error
_REMEDY = "--method auto takes the laws as they are."
_MOST_NAMED = 4


def tail_warnings(result: Result, system: Node) -> Iterator[str]:
    """One warning for each fit and tail."""
    figures: list[tuple[str, float | None, float | None]]
    figures = [(f"R and F at time {p.time:g}", p.time, p.unreliability) for p in result.at]
    figures += [(f"B{row.percent:g}", row.time, row.percent / 100) for row in result.percentiles]
    figures += [
        (f"the time to reliability {row.reliability:g}", row.time, 1 - row.reliability)
        for row in result.time_to_reliability
    ]
    fatal = _outside_redundancy(system) if result.fits else set()
    for fit in result.fits or ():
        if fit.role == "repair":
            continue
        nodes = [node for node in system.walk() if (node.name or node.kind) == fit.name]
        delays = [node.installed_at * (fit.role == "life") for node in nodes] or [0.0]
        # A redundant group outlives many lives of a repaired member, so its late figures rest on none of their tails.
        renewed = fit.role == "life" and all(node.repair and id(node) not in fatal for node in nodes)
        early, late = ["the MTTF"] * _lives_within_a_repair(fit, system), []
        for name, time, failure in figures:
            if time and failure is not None:
                if time < fit.follows_from + max(delays) and failure < _SWAMPED * fit.max_cdf_error:
                    early.append(name)
                elif time > fit.follows_until + min(delays) and 1 - failure < _SWAMPED * fit.max_cdf_error:
                    late += [name] * (not renewed)
        for names, side, time in ((early, "before", fit.follows_from), (late, "after", fit.follows_until)):
            if names:
                listed = ", ".join(names[:_MOST_NAMED]) + " and more" * (len(names) > _MOST_NAMED)
                yield (
                    f"The fit to the {fit.role} of {fit.name} does not follow its tail {side} time {time:.3g}, "
                    f"so these may be far off: {listed}. {_REMEDY}"
                )


def _outside_redundancy(system: Node) -> set[int]:
    """The ids of the nodes whose own first failure is all that bears on the system's."""
    found, pending = set[int](), [system]
    while pending:
        if id(node := pending.pop()) not in found:
            found.add(id(node))
            pending += [member for member, _ in node.members if is_series(node) or not needs_state_space(node)]
    return found


def _lives_within_a_repair(fit: Fit, system: Node) -> bool:
    """A spare starts new, so a repaired standby group fails by a life that is shorter than a repair."""
    groups = (node for node in system.walk() if isinstance(node.body, Standby | ColdSpare) and node.has_repair)
    for group in groups:
        parts = list(group.walk())
        holds_it = fit.role == "life" and any((part.name or part.kind) == fit.name for part in parts)
        if holds_it and any(part.repair and from_law(part.repair).moments.mean < fit.follows_from for part in parts):
            return True
    return False
