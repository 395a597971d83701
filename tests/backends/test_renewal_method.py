"""The first failure under independent repair: against closed forms, and against chains where laws are phase-type."""

import math

import numpy as np
import pytest
from scipy import integrate, linalg, stats
from support import close, model, run

import relcalc
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times

STEADY = "{exponential: {mean: 1000}, repair: {exponential: {mean: 0.4}}}"
WEARING = "{erlang: {shape: 3, rate: 0.003}, repair: {erlang: {shape: 4, rate: 10}}}"
SHARP = "{erlang: {shape: 20, rate: 0.02}, repair: {erlang: {shape: 2, rate: 5}}}"
SLOW = "{erlang: {shape: 2, rate: 4e-4}, repair: {erlang: {shape: 2, rate: 2}}}"
EARLY = "{phase_type: {initial: [0.5, 0.5], generator: [[-0.01, 0], [0, -5e-4]]}, repair: {exponential: {mean: 0.2}}}"
LINKS = [("s", "a", STEADY), ("s", "b", SLOW), ("a", "b", STEADY), ("a", "t", SLOW), ("b", "t", STEADY)]
BRIDGE = ", ".join(f"{{from: {a}, to: {b}, via: {unit}}}" for a, b, unit in LINKS)

SYSTEMS = {
    "vote": f"k_of_n: {{k: 8, n: 10, of: {STEADY}}}",
    "wear-out": f"k_of_n: {{k: 3, n: 5, of: {WEARING}}}",
    "sharp lives": f"parallel: {{n: 2, of: {SHARP}}}",
    "early failures": f"parallel: {{n: 2, of: {EARLY}}}",
    "unlike": f"k_of_n: {{k: 2, of: [{STEADY}, {WEARING}, {SLOW}]}}",
    "strings": f"parallel: [{{series: [{STEADY}, {WEARING}]}}, {{series: [{STEADY}, {SLOW}]}}]",
    "aged member": f"parallel: [{WEARING[:-1]}, age: 900}}, {WEARING}]",
    "aged string": f"parallel: [{{series: [{WEARING}, {SLOW}], age: 600}}, {STEADY}]",
    "aged group": f"k_of_n: {{k: 2, n: 3, of: {WEARING}}}, age: 700, installed_at: 0.01",
    "unrepaired member": f"parallel: [{STEADY}, {WEARING}, {{erlang: {{shape: 2, rate: 0.004}}}}]",
    "member with a crew": f"parallel: [{{k_of_n: {{k: 2, n: 3, crews: 1, of: {STEADY}}}}}, {WEARING}]",
    "dead on arrival": f"k_of_n: {{k: 2, n: 4, of: {{series: [{{probability: {{failure: 0.01}}}}, {STEADY}]}}}}",
    "choice": f"parallel: [{{choice: {{weights: [0.9, 0.1], of: [{STEADY}, {SLOW}]}}}}, {STEADY}]",
    "shared": f"k_of_n: {{k: 2, of: [{{series: [bus, {STEADY}]}}, {{parallel: [bus, {SLOW}]}}, {WEARING}]}}",
    "network": f"network: {{source: s, target: t, links: [{BRIDGE}]}}",
}


@pytest.mark.parametrize("name", SYSTEMS)
@quiet()
def test_its_error_covers_the_chain_at_every_time(name):
    system = model(f"blocks: {{bus: {STEADY[:-1]}, shared: true}}}}\nsystem: {{{SYSTEMS[name]}}}").system
    solution, chain = Evaluator("renewal").solve(system), Evaluator("exact").lifetime(system)
    assert "renewal" in solution.backends
    ours, mean = solution.answer, chain.moments.mean
    assert abs(ours.moments.mean - mean) <= ours.moments.mean_error <= 3e-3 * mean
    times = Times.of(np.append(np.geomspace(0.05, 3e4, 25), mean * np.array([0.01, 1, 5])))
    found, true = ours.error_estimate(times), chain.at(times)
    assert np.all(np.abs(found.smaller - true.smaller) <= found.error)
    assert np.all(np.abs(found.failure - true.failure) <= 3e-3 * true.failure)


@pytest.mark.parametrize(
    ("repair", "law"),
    [
        ("fixed: {time: 2}", None),
        ("uniform: {min: 1, max: 4}", stats.uniform(1, 3)),
        ("lognormal: {mu: 0, sigma: 1.2}", stats.lognorm(1.2)),
    ],
)
def test_an_exponential_pair_with_any_repair(repair, law):
    """MTTF = 1 / rate + 1 / (2 rate q), where q is the chance that a life ends within a repair."""
    q = -math.expm1(-2e-3) if law is None else integrate.quad(lambda p: -math.expm1(-law.ppf(p) / 1e3), 0, 1)[0]
    result = run(f"system: {{parallel: {{n: 2, of: {{exponential: {{mean: 1000}}, repair: {{{repair}}}}}}}}}")
    assert abs(result.mttf - (1e3 + 500 / q)) <= result.accuracy.mttf_error <= 1e-3 * result.mttf
    assert (result.accuracy.kind, result.backends) == ("numerical", ("renewal",))


def test_before_any_repair_can_end_it_is_the_pair_without_repair():
    text = "system: {parallel: {n: 2, of: {exponential: {mean: 100}, repair: {fixed: {time: 12}}}}}"
    for point in run(text, method="renewal", at=[0.1, 2, 6, 10.5]).at:
        assert abs(point.unreliability - math.expm1(-point.time / 100) ** 2) <= point.error


def test_its_error_covers_a_heavy_tail():
    """A pair lasts at least as long as one member's first life."""
    unit = "{lognormal: {mu: 0, sigma: 1.5}, repair: {exponential: {mean: 0.01}}}"
    point = run(f"system: {{parallel: {{n: 2, of: {unit}}}}}", method="renewal", at=3e4, percentiles=[50]).at[0]
    assert point.reliability < stats.lognorm.sf(3e4, 1.5) < point.error < 1e-7


@pytest.mark.parametrize(("share", "mean"), [(1e-4, 300), (1e-5, 500), (1e-5, 1000)])
def test_its_error_covers_the_late_effect_of_rare_long_lives(share, mean):
    """One unit's states are a short life, a long one and repair. The pair's last state has both in repair."""
    one = np.array([[-1, 0, 1], [0, -1 / mean, 1 / mean], [2000 * (1 - share), 2000 * share, -2000]])
    generator = (np.kron(one, np.eye(3)) + np.kron(np.eye(3), one))[:-1, :-1]
    start = np.kron([1 - share, share, 0], [1 - share, share, 0])[:-1]
    life = f"phase_type: {{initial: [{1 - share}, {share}], generator: [[-1, 0], [0, {-1 / mean}]]}}"
    text = f"system: {{parallel: {{n: 2, of: {{{life}, repair: {{exponential: {{rate: 2000}}}}}}}}}}"
    for point in run(text, method="renewal", at=[3e3, 8e3, 17e3, 30e3], percentiles=[50]).at:
        assert abs(point.reliability - (start @ linalg.expm(generator * point.time)).sum()) <= point.error


def test_a_member_that_is_installed_later():
    """Until then only the first can fail, and it has settled. After that the pair's own chain holds."""
    unit = "exponential: {mean: 1e5}, repair: {exponential: {mean: 24}}"
    result = run(f"system: {{parallel: [{{{unit}}}, {{{unit}, installed_at: 8760}}]}}", at=[8760])
    rate, mending = 1e-5, 1 / 24
    both_up = (3 * rate + mending) / (2 * rate**2)
    assert result.mttf == close(8760 + both_up - rate / (rate + mending) / (2 * rate), 1e-4)
    assert result.at[0].unreliability == 0


def test_a_link_that_may_be_missing():
    """Without the middle link, two strings are in parallel. With it, two pairs are in series."""
    links = BRIDGE.replace(f"from: a, to: b, via: {STEADY}", "from: a, to: b, via: {probability: {failure: 0.3}}")
    found = run(f"system: {{network: {{source: s, target: t, links: [{links}]}}}}", method="renewal", at=9e3).at[0]
    without, with_it = (
        run(f"system: {{{outer}: {{n: 2, of: {{{inner}: [{STEADY}, {SLOW}]}}}}}}", at=9e3).at[0].unreliability
        for outer, inner in (("parallel", "series"), ("series", "parallel"))
    )
    assert abs(found.unreliability - 0.3 * without - 0.7 * with_it) <= found.error <= 3e-3 * found.unreliability


def test_a_state_diagram_whose_early_failures_are_unlike_its_late_ones():
    """It fails often, and fails often again, until it has been run in. Its long run shows neither."""
    moves = [("new", "run", 1), ("new", "x", 50), ("x", "new", 2e3), ("run", "y", 1), ("y", "run", 2e3)]
    listed = ", ".join(f"{{from: {a}, to: {b}, rate: {rate}}}" for a, b, rate in moves)
    other = "{exponential: {rate: 1}, repair: {exponential: {rate: 2e3}}}"
    text = f"system: {{parallel: [{{markov: {{initial: new, down: [x, y], transitions: [{listed}]}}}}, {other}]}}"
    found, true = (run(text, method=method, at=[0.1, 1, 30]).at for method in ("renewal", "exact"))
    assert all(abs(a.unreliability - b.unreliability) <= a.error for a, b in zip(found, true, strict=True))


def test_importance_ranks_the_members():
    text = f"blocks: {{bus: {STEADY[:-1]}, shared: true}}}}\nsystem: {{{SYSTEMS['shared']}}}"
    found, true = (relcalc.importance(model(text), at=5000, method=each).components for each in ("renewal", "exact"))
    assert len(found) == 4
    for name in ("birnbaum", "criticality"):
        assert {row.path: getattr(row, name) for row in found} == close(
            {row.path: getattr(row, name) for row in true}, 3e-3
        )


def test_compare_includes_it_and_prefers_it_to_a_wider_interval():
    unit = "{exponential: {mean: 100}, repair: {gamma: {shape: 1.5, scale: 2}}}"
    compared = relcalc.compare(model(f"system: {{parallel: {{n: 2, of: {unit}}}}}"), samples=200)
    assert compared.reference == "renewal"
    assert "montecarlo" in [result.method for result in compared.results]


def test_its_error_decides_requirements():
    text = "system: {k_of_n: {k: 17, n: 20, of: {exponential: {mean: 2e6}, repair: {fixed: {time: 24}}}}}"
    down = 24 / (2e6 + 24)
    mtbf = 1 / (20 * math.comb(19, 3) * down**3 * (1 - down) ** 16 / (2e6 + 24))
    result = run(f"{text}\nrequire: [mttf > {0.999 * mtbf}, mttf > {1.001 * mtbf}]", at=[10, 87600])
    assert [verdict.status for verdict in result.requirements] == ["met", "missed"]
    assert not result.warnings
    near = result.mttf + result.accuracy.mttf_error / 2
    assert run(f"{text}\nrequire: [mttf > {near}]").requirements[0].status == "undecided"


def test_early_failures_are_calculated_where_a_life_is_a_thousand_times_the_repairs():
    """Weibull 0.5 is a mixture of exponentials. A chain of 29 of them for each unit gives 2057.38, to 1e-5."""
    result = run(
        "system: {parallel: {n: 2, of: {weibull: {shape: 0.5, scale: 1}, repair: {exponential: {mean: 1e-3}}}}}", at=2
    )
    assert result.backends == ("renewal",)
    assert abs(result.mttf - 2057.38) <= result.accuracy.mttf_error <= 3e-3 * result.mttf


def test_auto_simulates_where_that_is_more_accurate():
    text = "system: {parallel: {n: 2, of: {exponential: {mean: 100}, repair: {fixed: {time: 12}}}}}"
    expected = 100 + 50 / -math.expm1(-0.12)
    calculated, chosen = run(text, method="renewal"), run(text)
    assert "montecarlo" in chosen.backends
    assert len(calculated.warnings) == 1 and "method renewal" in calculated.warnings[0]
    assert abs(calculated.mttf - expected) <= calculated.accuracy.mttf_error
    assert abs(chosen.mttf - expected) / 2 <= chosen.accuracy.mttf_error < calculated.accuracy.mttf_error


@pytest.mark.parametrize(
    ("member", "reason"),
    [
        ("{fixed: {time: 720}, repair: {exponential: {mean: 1}}}", "too regular"),
        (f"{{parallel: {{n: 40, of: {{series: [{STEADY}, {{probability: {{failure: 0.1}}}}]}}}}}}", "32 outcomes"),
        ("{standby: {n: 2, of: {weibull: {shape: 2, scale: 9}, repair: {fixed: {time: 1}}}}}", "no chain holds"),
    ],
)
def test_it_refuses_what_it_cannot_state_an_error_for(member, reason):
    with pytest.raises(UnsolvableError, match=reason):
        run(f"system: {{parallel: [{member}, {WEARING}]}}", method="renewal")
