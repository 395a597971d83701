"""Simulated lives without repair, against closed forms and quadrature."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, special, stats
from support import run

E1 = "{exponential: {rate: 1}}"
E2 = "{exponential: {rate: 2}}"
GAMMA = "{gamma: {shape: 2.5, rate: 1}}"


def simulated(system, blocks="{}", samples=40_000, **options):
    return run(f"blocks: {blocks}\nsystem: {system}", method="montecarlo", samples=samples, **options)


def agrees_with(survival, system, blocks="{}", at=1.0, kinks=()):
    """Twice the half-width is 3.9 standard errors."""
    result = simulated(system, blocks, at=[at])
    edges = [0, *kinks, 200]
    mean = sum(integrate.quad(survival, a, b, limit=200)[0] for a, b in pairwise(edges))
    assert abs(result.moments.mean - mean) <= 4 * result.moments.sd / math.sqrt(40_000) + 1e-9
    assert abs(result.at[0].reliability - survival(at)) <= 2 * result.at[0].error


LAWS = {
    "exponential: {mean: 2}": stats.expon(scale=2),
    "weibull: {shape: 1.7, scale: 2, location: 0.25}": stats.weibull_min(1.7, 0.25, 2),
    "normal: {mean: 1, sd: 1}": stats.norm(1, 1),
    "lognormal: {mu: 0.2, sigma: 0.5}": stats.lognorm(0.5, scale=math.exp(0.2)),
    "gamma: {shape: 0.6, rate: 0.5}": stats.gamma(0.6, scale=2),
    "uniform: {min: 0.5, max: 9}": stats.uniform(0.5, 8.5),
    "moments: {mean: 4, variance: 4, skewness: 1, kurtosis: 4.5}": stats.gamma(4),
    "phase_type: {initial: [1, 0], generator: [[-2, 2], [0, -2]]}": stats.gamma(2, scale=0.5),
    "phase_type: {initial: [1, 0], generator: [[-1001, 1000], [1000, -1001]]}": stats.expon(),
}


@pytest.mark.parametrize("age", [0, 0.4, 7])
@pytest.mark.parametrize("law", LAWS)
def test_every_law_at_any_age(law, age):
    known = LAWS[law]
    agrees_with(lambda t: known.sf(t + age) / (known.sf(age) if age else 1), f"{{{law}, age: {age}}}", kinks=(2, 10))


@pytest.mark.parametrize(("k", "n"), [(1, 4), (2, 4), (3, 4), (4, 4), (9, 30), (25, 30)])
def test_k_counts_working_members(k, n):
    agrees_with(lambda t: stats.binom.sf(k - 1, n, math.exp(-t)), f"{{k_of_n: {{k: {k}, n: {n}, of: {E1}}}}}", at=0.4)


MEANS = {
    f"standby: {{n: 3, of: {GAMMA}}}": 7.5,
    f"standby: {{n: 3, switch: 0.5, of: {E1}}}": 1 + 0.5 + 0.25,
    f"standby: {{n: 3, dormancy: 0.5, of: {E1}}}": 1 / 2 + 1 / 1.5 + 1,
    # A spare that is failed from the start needs no switch-over.
    f"standby: {{switch: 0.5, of: [{E1}, {{fixed: {{time: 0}}}}, {E1}]}}": 1.5,
    f"standby: [{E1}, {{exponential: {{rate: 1}}, installed_at: 2}}]": 4,
    f"cold_spare: {{k: 2, n: 4, spares: 3, of: {E1}}}": 1 / 4 + 1 / 3 + 4 / 2,
    f"cold_spare: {{k: 2, n: 4, spares: 3, switch_in: at_once, of: {E1}}}": 4 / 4 + 1 / 3 + 1 / 2,
    f"cold_spare: {{k: 2, of: {E1}, spare: {E2}}}": 1 / 2 + 1 / 3,
    f"choice: {{of: [{E1}, {GAMMA}], weights: [0.2, 0.8]}}": 0.2 + 2,
    f"k_of_n: {{k: 2, n: 4, load_sharing: 0.5, of: {E1}}}": 1 / 4 + 1 / (3 * 1.5) + 1 / (2 * 2),
    f"parallel: {{of: [{E1}, {E1}], load_sharing: [0, 3]}}": 1 / 2 + (1 + 1 / 4) / 2,
    f"priority_standby: {{n: 2, active_rate: 2, of: {E1}}}": 1 / 4 + 1 / 3,
    # No hazard is added before the installation.
    "parallel: {load_sharing: 1, of: [{fixed: {time: 1}}, {exponential: {rate: 1}, installed_at: 3}]}": 3.5,
    "parallel: {load_sharing: 2, of: [{fixed: {time: 1}}, {fixed: {time: 2}}]}": 1 + (1 - math.exp(-2)) / 2,
    "parallel: {load_sharing: 2, of: [{fixed: {time: 1}}, {exponential: {rate: 0}}]}": 1.5,
}


@pytest.mark.parametrize("system", MEANS)
def test_mean(system):
    moments = simulated(f"{{{system}}}").moments
    assert abs(moments.mean - MEANS[system]) <= 4 * moments.sd / math.sqrt(40_000)


def test_an_aged_group_may_hold_failed_members():
    def pair(t):
        return 1 - math.expm1(-t) ** 2

    system = f"{{parallel: {{n: 2, of: {E1}}}, age: 2, installed_at: 0.5}}"
    agrees_with(lambda t: pair(max(t - 0.5, 0) + 2) / pair(2), system, kinks=(0.5,))


@pytest.mark.parametrize(
    ("member", "survival"),
    [
        ("{weibull: {shape: 2, scale: 2}}", stats.weibull_min(2, scale=2).sf),
        (GAMMA, stats.gamma(2.5).sf),
        (f"{{standby: {{n: 2, of: {E1}}}}}", stats.gamma(2).sf),
        ("{choice: [{fixed: {time: 0.5}}, {fixed: {time: 2}}]}", lambda t: (t < 0.5) / 2 + (t < 2) / 2),
    ],
)
@pytest.mark.parametrize("beta", [0.3, 1])
def test_common_cause_of_any_member(member, survival, beta):
    def group(t):
        return survival(t) ** beta * stats.binom.sf(1, 3, survival(t) ** (1 - beta))

    agrees_with(group, f"{{k_of_n: {{k: 2, n: 3, common_cause: {{beta: {beta}}}, of: {member}}}}}", kinks=(0.5, 2))


def test_a_shared_item_is_one_item_in_every_copy():
    blocks = f"{{supply: {{exponential: {{rate: 1}}, shared: true}}, line: {{series: [supply, {E1}]}}}}"
    agrees_with(lambda t: math.exp(-t) * (1 + math.expm1(-t) ** 3), "{parallel: {n: 3, of: line}}", blocks)


def test_a_shared_item_on_one_path_of_a_choice():
    blocks = "{supply: {exponential: {rate: 1}, shared: true}}"
    system = f"{{series: [supply, {{choice: [supply, {E1}]}}]}}"
    agrees_with(lambda t: (math.exp(-t) + math.exp(-2 * t)) / 2, system, blocks)


@pytest.mark.parametrize(
    ("directed", "polynomial"), [("false", [2, -5, 2, 2, 0, 0]), ("true", [1, -3, 1, 2, 0, 0])], ids=["both", "one"]
)
def test_bridge(directed, polynomial):
    links = ", ".join(f"{{from: {a}, to: {b}, via: {E1}}}" for a, b in ["cd", "bd", "bc", "ac", "ab"])
    system = f"{{network: {{source: a, target: d, directed: {directed}, links: [{links}]}}}}"
    agrees_with(lambda t: np.polyval(polynomial, math.exp(-t)), system)


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize(
    ("size", "generating"),
    [
        ("2", lambda z: z * z),
        ("{poisson: {mean: 1.8}}", lambda z: z * math.exp(0.8 * (z - 1))),
        ("{modified_geometric: {p: 0.4, r: 0.5}}", lambda z: 0.4 * z + 0.6 * z / (2 - z)),
        ("{table: {1: 0.7, 3: 0.3}}", lambda z: 0.7 * z + 0.3 * z**3),
    ],
)
def test_random_structures(size, generating, mixed):
    def survival(t):
        link, orders = math.exp(-0.1 * t), [math.exp(-t)]
        for _ in range(3):
            line = link * generating(np.mean(orders) if mixed else orders[-1])
            orders.append(link * (1 - (1 - line) ** 2))
        return orders[-1]

    keys = f"order: 3, series_size: {size}, parallel_size: 2, mixed_orders: {str(mixed).lower()}"
    agrees_with(survival, f"{{series_parallel: {{{keys}, of: {E1}, connections: {{exponential: {{rate: 0.1}}}}}}}}")


def test_many_members_are_drawn_in_pieces():
    result = simulated(f"{{k_of_n: {{k: 2000, n: 5000, of: {E1}}}}}", samples=1200)
    assert abs(result.mttf - (special.digamma(5001) - special.digamma(2000))) <= 2 * result.accuracy.mttf_error


def test_a_deep_tree():
    blocks = {"b0": E1} | {f"b{i}": f"{{series: [b{i - 1}, {E1}]}}" for i in range(1, 450)}
    result = simulated("b449", "{" + ", ".join(f"{name}: {body}" for name, body in blocks.items()) + "}", 2000)
    assert abs(result.mttf - 1 / 450) <= 2 * result.accuracy.mttf_error
