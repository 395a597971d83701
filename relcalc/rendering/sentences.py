"""The sentences that say what a result's figures mean, and how right they are."""

import math

from relcalc.analyses.results import Result, Verdict
from relcalc.formats.hints import listed
from relcalc.rendering.figures import is_limit, is_mission
from relcalc.rendering.numbers import margin


def meaning(result: Result) -> str:
    """Which meaning of MTBF applies."""
    if result.probability is not None:
        return "The model holds only fixed probabilities, so these are the same at every time."
    if is_mission(result):
        return "A mission that has passed its last phase cannot fail, so its MTTF is infinite."
    if result.coherent is False:
        return "Under 'not' a failure can bring the system back up, so it has a chance of being down, but no MTTF."
    if result.mtbf_basis == "repair":
        return (
            "With repair: MTTF is the mean time to the first failure, MTBF the long-run mean time between failures, "
            "and MTTR the mean down time."
        )
    if result.mttr is not None:
        return (
            "With installation times (Saxena and Rao): MTBF is the mean failure time, MTTF the same with all "
            "installed at 0, and MTTR their difference."
        )
    return "MTBF equals MTTF: a failed system is replaced, not restored."


def accuracy(result: Result) -> str:
    """How the figures were found, and how right they are."""
    known = result.accuracy
    if is_limit(result):
        return "Accuracy: the limit for infinite order; 'relcalc compare' shows it beside the order as written."
    if known.kind == "approximation":
        by = listed([each for each in result.backends if each != "exact"]) or result.method
        return f"Accuracy: an approximation ({by}) of unknown error; 'relcalc compare' shows it beside other methods."
    if known.kind == "statistical":
        run = ["simulated" if result.backends == ("montecarlo",) else "partly simulated"]
        run += [f"{known.samples:,} histories"] if known.samples else []
        run += [f"seed {known.seed}"] if known.seed is not None else []
        return f"Accuracy: statistical ({', '.join(run)}); ± gives 95% intervals, and < and > give 95% bounds."
    unit = f" {result.time_unit}" if result.time_unit else ""
    if result.probability is not None:
        name, error, unit = "probability", result.probability.error, ""
    elif is_mission(result) and result.phases:
        name, error, unit = "mission's reliability", result.phases[-1].error, ""
    elif result.mttf is None:
        name, error, unit = "availability", known.availability_error, ""
    else:
        name, error = "MTTF", known.mttf_error if math.isfinite(result.mttf) else None
    size = f"; the {name} is good to about {margin(error)}{unit}" if error else ""
    method = " (renewal method)" * ("renewal" in result.backends)
    return f"Accuracy: numerical{method}{size}."


def why_undecided(verdict: Verdict, result: Result) -> str:
    if verdict.reason:
        return verdict.reason
    if verdict.value is None:
        if result.mtbf_basis != "repair" and verdict.measure and verdict.measure.needs_repair:
            return "only a system that is restored after every failure has this figure: see 'repair'"
        return "the figure is undefined for this model, or was not found"
    if is_limit(result):
        return "the figure is the limit for infinite order, not that of the order as written"
    if verdict.error is None:
        return "the figure is an approximation whose error is unknown"
    return "the margin is within the figure's own error"
