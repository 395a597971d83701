"""Checks of a system's results that need no oracle. Each difference must lie within the errors reported."""

import math

import numpy as np
from random_trees import as_model, rescaled, respelled

import relcalc
from relcalc.analyses.summary import Question, summarize
from relcalc.evaluator.walk import Evaluator
from relcalc.lifetimes.base import Lifetime

PERCENTILES = (1e-18, 1e-6, 0.13, 23.7, 61.3, 99.87, 99.99999999)
FACTOR = 4096.0  # a power of two, so that the rescaled inputs are not rounded


def agree(first, second, error, what):
    assert first == second or abs(first - second) <= error, f"{what}: {first!r} and {second!r} differ by over {error:g}"


def same_results(first, second):
    """The second is in a time unit FACTOR times smaller."""
    agree(first.mttf, second.mttf / FACTOR, first.accuracy.mttf_error + second.accuracy.mttf_error / FACTOR, "MTTF")
    for one, other in zip(first.percentiles, second.percentiles, strict=True):
        agree(one.time, other.time / FACTOR, one.error + other.error / FACTOR, f"percentile {one.percent}")
    for one, other in zip(first.at, second.at, strict=True):
        tail = "unreliability" if one.unreliability < 0.5 else "reliability"
        agree(getattr(one, tail), getattr(other, tail), one.error + other.error + 1e-200, f"{tail} at {one.time}")
    if not first.warnings and first.moments.variance:
        agree(first.moments.sd, second.moments.sd / FACTOR, 1e-8 * first.moments.sd, "sd")


def check_identities(system):
    """Returns the result, for callers that look at its warnings."""
    model, evaluator = as_model(system), Evaluator("exact")
    levels = summarize(model, Question(percentiles=PERCENTILES), evaluator)
    times = sorted({row.time * step for row in levels.percentiles for step in (0.997, 1.03) if math.isfinite(row.time)})
    result = summarize(model, Question(tuple(times), PERCENTILES), evaluator)

    for earlier, point in zip(result.at[:1] + result.at, result.at, strict=False):
        assert abs(point.reliability + point.unreliability - 1) < 1e-14, "R + F = 1"
        assert point.unreliability >= earlier.unreliability * (1 - 1e-15) - point.error - earlier.error, "F rises"
        assert point.reliability <= earlier.reliability * (1 + 1e-15) + point.error + earlier.error, "R falls"
        assert point.density >= 0 if point.density is not None else result.warnings or point.error < 1e-30
    other = as_model(rescaled(respelled(system), FACTOR))
    same_results(result, relcalc.evaluate(other, method="exact", percentiles=PERCENTILES, at=np.array(times) * FACTOR))
    check_moments_add(model, evaluator)
    check_simulation(model, result)
    return result


def check_moments_add(model, evaluator):
    """Where moments come from the members' (cumulants add in cold standby), the distribution has the same ones."""
    for node in evaluator.prepared(model.system).walk():
        lifetime = evaluator.lifetime(node)
        stated, integrated = lifetime.moments, Lifetime.moments.func(lifetime)
        agree(stated.mean, integrated.mean, stated.mean_error + integrated.mean_error, f"mean of {node.kind}")
        slack = stated.spread_error + integrated.spread_error
        agree(stated.variance, integrated.variance, 4 * slack * stated.variance + 1e-30 * stated.mean**2, "variance")


def check_simulation(model, result):
    """Both spellings of a system could be wrong alike. A small simulation shows any gross fault."""
    simulated = relcalc.evaluate(model, method="montecarlo", at=[point.time for point in result.at], samples=4000)
    for exact, sample in zip(result.at, simulated.at, strict=True):
        agree(exact.unreliability, sample.unreliability, exact.error + 3 * sample.error, f"simulated F({exact.time})")


def simulation_scores(system, samples, seed):
    """How many reported half-widths the simulated MTTF and F(t) lie from the exact ones."""
    model, evaluator = as_model(system), Evaluator("exact")
    times = [row.time * 1.01 for row in summarize(model, Question(percentiles=(12, 47, 88)), evaluator).percentiles]
    exact = summarize(model, Question(tuple(times)), evaluator)
    simulated = relcalc.evaluate(model, method="montecarlo", at=times, samples=samples, seed=seed)
    pairs = [(exact.mttf, simulated.mttf, exact.accuracy.mttf_error + simulated.accuracy.mttf_error)]
    pairs += [
        (a.unreliability, b.unreliability, a.error + b.error) for a, b in zip(exact.at, simulated.at, strict=True)
    ]
    return np.array([abs(a - b) / error if a != b else 0.0 for a, b, error in pairs])
