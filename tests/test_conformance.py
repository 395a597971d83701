"""Every kind of node on every method: the answer is the oracle's, or the method refuses and says what it refuses."""

import math

import numpy as np
import pytest
from scipy import linalg, stats
from support import run

from relcalc import InputError, UnsolvableError
from relcalc.formats.yaml.grammar.components import COMPONENTS
from relcalc.formats.yaml.grammar.file import KINDS
from relcalc.model.methods import METHODS

T = 0.5
A, B = math.exp(-T), math.exp(-2 * T)  # the reliabilities of the blocks a and b
BLOCKS = """
blocks:
  a: {exponential: {rate: 1}%(repair)s}
  b: {exponential: {rate: 2}%(repair)s}
"""
REPAIR = ", repair: {exponential: {rate: 3}}"
FILES = {"lives.csv": "time\n1\n2\n3\n"}
REFUSED = None  # in place of an oracle's value: the model has no meaning that relcalc knows


def chain(*transitions):
    """The chance that a Markov chain which starts in state 0 is not in state -1 at the time T."""
    size = max(source for source, _, _ in transitions) + 2
    generator = np.zeros((size, size))
    for source, target, rate in transitions:
        generator[source, target] += rate
        generator[source, source] -= rate
    return 1 - linalg.expm(generator * T)[0, -1]


def pair(first, second):
    """Two like units, with the total rate of failure while both work and while one is in repair."""
    return chain((0, 1, first), (1, 0, 3), (1, -1, second))


EITHER = 1 - (1 - A) * (1 - B)
EITHER_REPAIRED = chain((0, 1, 1), (0, 2, 2), (1, 0, 3), (2, 0, 3), (1, -1, 2), (2, -1, 1))

# The settings of each kind of component, and its R(T).
LAWS = {
    "exponential": ("{mean: 2}", math.exp(-T / 2)),
    "weibull": ("{shape: 2, scale: 1}", math.exp(-(T**2))),
    "normal": ("{mean: 0.6, sd: 0.12}", stats.norm.sf(T, 0.6, 0.12)),
    "gumbel": ("{location: 0.6, scale: 0.1}", stats.gumbel_l.sf(T, 0.6, 0.1)),
    "lognormal": ("{median: 0.6, sigma: 0.4}", stats.lognorm.sf(T, 0.4, scale=0.6)),
    "gamma": ("{shape: 2.5, rate: 3}", stats.gamma.sf(T, 2.5, scale=1 / 3)),
    "erlang": ("{shape: 2, rate: 3}", stats.gamma.sf(T, 2, scale=1 / 3)),
    "uniform": ("{min: 0, max: 2}", 0.75),
    "fixed": ("{time: 3}", 1.0),
    "probability": ("{failure: 0.3}", 0.7),
    "moments": ("{mean: 0.6, sd: 0.12}", stats.norm.sf(T, 0.6, 0.12)),
    # These times have a mean of 0.6, a variance of 0.01, no skewness and a kurtosis of 3.
    "measured": ("{times: [0.6 - sqrt(0.03), 0.6, 0.6, 0.6, 0.6, 0.6 + sqrt(0.03)]}", stats.norm.sf(T, 0.6, 0.1)),
    "fit": ("{data: lives.csv, law: exponential}", math.exp(-T / 2)),
    "phase_type": ("{initial: [1, 0], generator: [[-2, 2], [0, -1]]}", chain((0, 1, 2), (1, -1, 1))),
    "markov": (
        "{initial: x, down: [z], transitions: [{from: x, to: y, rate: 2}, {from: y, to: x, rate: 3},"
        " {from: y, to: z, rate: 1}, {from: z, to: x, rate: 1}]}",
        pair(2, 1),
    ),
    "availability": ("{up: 80%, mttr: 0.5}", math.exp(-T / 2)),
}

# The settings of each kind of group, its R(T), and its R(T) if a and b are repaired.
GROUPS = {
    "series": ("[a, b]", A * B, A * B),
    "parallel": ("[a, b]", EITHER, EITHER_REPAIRED),
    "k_of_n": ("{k: 2, n: 3, of: a}", 3 * A**2 - 2 * A**3, pair(3, 2)),
    "standby": ("[a, a]", A * (1 + T), pair(1, 1)),
    "cold_spare": ("{k: 2, spares: 1, of: a}", B * (1 + 2 * T), pair(2, 2)),
    "choice": ("{weights: [0.7, 0.3], of: [a, b]}", 0.7 * A + 0.3 * B, 0.7 * A + 0.3 * B),
    "priority_standby": ("{n: 2, of: a, active_rate: 2}", chain((0, 1, 4), (1, -1, 3)), pair(4, 3)),
    "series_parallel": ("{order: 1, series_size: 1, parallel_size: 2, of: a}", 2 * A - A**2, pair(2, 1)),
    "network": (
        "{source: s, target: t, links: [{from: s, to: t, via: a}, {from: s, to: t, via: b}]}",
        EITHER,
        EITHER_REPAIRED,
    ),
    "priority_and": ("[b, a]", chain((0, 1, 2), (0, 2, 1), (1, -1, 1), (2, 2, 0)), REFUSED),
    "priority_or": ("[b, a]", 1 - (1 - A * B) * 2 / 3, REFUSED),
    "dynamic_tree": ("{top: g, events: [a, b], gates: [{name: g, and: [a, b]}]}", EITHER, REFUSED),
    "phases": ("[{name: all, duration: 1, needs: {parallel: [a, b]}}]", EITHER, EITHER_REPAIRED),
    "not": ("a", 1 - A, (1 - math.exp(-4 * T)) / 4),  # it has no life, so these are availabilities
}

# Keys that change what a kind means.
SETTINGS = {
    "age": ("{weibull: {shape: 2, scale: 1}, age: 1}", math.exp(1 - (1 + T) ** 2)),
    "installed_at": ("{use: b, installed_at: 0.3}", math.exp(-2 * (T - 0.3))),
    "load_sharing": ("{parallel: {n: 2, of: a, load_sharing: 3}}", chain((0, 1, 2), (1, -1, 4))),
    "common_cause": (
        "{parallel: {n: 2, of: a, common_cause: {beta: 0.5}}}",
        chain((0, 1, 1), (0, -1, 0.5), (1, -1, 1)),
    ),
    "dormancy": ("{standby: {n: 2, of: b, dormancy: 0.5}}", chain((0, 1, 3), (1, -1, 2))),
    "switch": ("{cold_spare: {k: 1, of: b, switch: 0.5}}", B * (1 + T)),
    "start": ("{standby: [b, {use: b, start: 0.5}]}", B * (1 + T)),
    "test": ("{parallel: {n: 2, of: {use: b, test: {every: 0.25}}}}", (1 - (1 - math.exp(-T)) ** 2) ** 2),
    "replace every": ("{parallel: [b, b], replace: {every: 0.25}}", (1 - (1 - math.exp(-T)) ** 2) ** 2),
    "replace at_age": ("{weibull: {shape: 2, scale: 0.5}, replace: {at_age: 0.2}}", math.exp(-0.36)),
}


def cases():
    for kind, (settings, value) in LAWS.items():
        yield pytest.param(f"{{{kind}: {settings}}}", "", value, id=kind)
    for kind, (settings, value, repaired) in GROUPS.items():
        yield pytest.param(f"{{{kind}: {settings}}}", "", value, id=kind)
        yield pytest.param(f"{{{kind}: {settings}}}", REPAIR, repaired, id=f"repaired {kind}")
    for key, (node, value) in SETTINGS.items():
        yield pytest.param(node, "", value, id=key)


def test_every_kind_has_a_case():
    assert (set(LAWS), set(GROUPS)) == (set(COMPONENTS), set(KINDS) - set(COMPONENTS))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("system", "repair", "expected"), list(cases()))
def test_a_method_is_right_or_refuses(system, repair, expected, method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    try:
        result = run(f"{BLOCKS % {'repair': repair}}system: {system}", method=method, at=T, samples=4000)
    except InputError as error:
        assert expected is REFUSED
        assert error.problems[0].place is not None
        return
    except UnsolvableError as refusal:
        assert refusal.problem.place is not None
        assert method != "auto" or expected is REFUSED, refusal
        return
    assert expected is not REFUSED
    point = result.at[0]
    value, error = point.reliability, point.error
    if result.coherent is False:
        value, error = point.availability, point.availability_error
    if method == "radner" and "series_parallel" in system:  # the limit of ever wider parallel groups
        assert value == 1
    elif result.fits:  # a fitted law says how far it is from the true one
        # With an age, R is a ratio of two of its values, over the chance 1 / e of reaching that age.
        gain = (1 + expected) * math.e if system == SETTINGS["age"][0] else 1
        assert abs(value - expected) <= gain * sum(fit.max_cdf_error for fit in result.fits)
    elif result.accuracy.kind == "approximation":  # it says that its error is unknown
        assert method == "pearson"
        assert value == pytest.approx(expected, abs=0.03)
    else:
        spread = 2 if result.accuracy.kind == "statistical" else 1  # twice a 95% interval is four standard errors
        assert abs(value - expected) <= spread * error + 1e-14
        assert error < (0.05 if result.accuracy.kind == "statistical" or method == "renewal" else 1e-7)
