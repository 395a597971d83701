"""What each kind of node is read as."""

import math

import pytest
from scipy import stats

from relcalc.formats.reader import read_text
from relcalc.model import laws
from relcalc.model.sizes import GeometricSize, PoissonSize, TableSize

BLOCKS = "\nblocks: {a: {exponential: {rate: 1}}, b: {exponential: {rate: 2}}}"


def build(text):
    return read_text(text)[0].build()


def body(node):
    return build(f"time_unit: hours\nsystem: {node}{BLOCKS}").system.body


def names(group):
    return [(node.name, copies) for node, copies in group.members]


@pytest.mark.parametrize(
    ("node", "law"),
    [
        ("{exponential: {rate: 0}}", laws.Exponential(0)),
        ("{Exponential: {MTBF: 4}}", laws.Exponential(0.25)),
        ("{weibull: {shape: 2, scale: 1 d, location: 3}}", laws.Weibull(2, 24, 3)),
        ("{normal: {mean: 2 days, sd: 3}}", laws.Normal(48, 3)),
        ("{normal: {mean: 7, variance: 4 days**2}}", laws.Normal(7, 48)),
        ("{lognormal: {mu: -1, sigma: 2}}", laws.Lognormal(-1, 2)),
        ("{lognormal: {median: 1 day, sigma: 2}}", laws.Lognormal(math.log(24), 2)),
        ("{gamma: {shape: 0.5, scale: 4}}", laws.Gamma(0.5, 0.25)),
        ("{erlang: {shape: 3, rate: 2}}", laws.Gamma(3, 2)),
        ("{uniform: {min: 0, max: 2}}", laws.Uniform(0, 2)),
        ("{fixed: {time: 0}}", laws.Fixed(0)),
        ("{probability: {failure: 1e-30}}", laws.Probability(1e-30, 1)),
        ("{probability: {success: 99.9999999%}}", laws.Probability(1e-9, 0.999999999)),
        ("{probability: {success: 1 - 1e-200}}", laws.Probability(1e-200, 1)),
        ("{moments: {mean: 5, sd: 2}}", laws.FourMoments(5, 4, 0, 3)),
        ("{moments: {raw: [1, 2, 6, 24]}}", laws.FourMoments(1, 1, 2, 9)),
        ("{moments: {raw: [1e6, 1e12 + 1, 1e18 + 3e6, 1e24 + 6e12 + 3]}}", laws.FourMoments(1e6, 1, 0, 3)),
        ("{measured: {times: [0.1, 0.1, 0.1]}}", laws.Fixed(0.1)),
        (
            "{phase-type: {initial: [1, 0], generator: [[-2, 2], [0, -1/h]]}}",
            laws.PhaseType((1, 0), ((-2, 2), (0, -1))),
        ),
    ],
)
def test_components(node, law):
    assert body(node) == law


def test_a_lognormal_has_the_mean_and_sd_given():
    law = body("{lognormal: {mean: 5, sd: 2}}")
    assert stats.lognorm(law.sigma, scale=math.exp(law.mu)).stats() == pytest.approx((5, 4), rel=1e-14)


def test_measured_times_give_moments_with_divisor_n():
    times = [3, 5, 6, 10, 21]
    law, known = body(f"{{measured: {{times: {times}}}}}"), stats.describe(times, ddof=0)
    expected = known.mean, known.variance, known.skewness, known.kurtosis + 3
    assert (law.mean, law.variance, law.skewness, law.kurtosis) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("node", "k", "members"),
    [
        ("{series: [a, {use: b, count: 3}]}", 4, [("a", 1), ("b", 3)]),
        ("{parallel: {n: 1e6, of: a}}", 1, [("a", 10**6)]),
        ("{K-of-N: {k: 1/3 * 6, n: 3, of: [a, a, b]}}", 2, [("a", 1), ("a", 1), ("b", 1)]),
        ("{series: [a, {use: b, count: 0}]}", 1, [("a", 1)]),
    ],
)
def test_voting(node, k, members):
    assert (body(node).k, names(body(node))) == (k, members)


@pytest.mark.parametrize(
    ("dormancy", "members", "values"),
    [
        ("0.5", [("a", 3), ("b", 1)], (0.5, 0.5)),
        ("[0.1, 0.2]", [("a", 3), ("b", 1)], (0.1, 0.2)),
        ("[0, 0.5, 0.5, 1]", [("a", 1), ("a", 2), ("b", 1)], (0, 0.5, 1)),
    ],
)
def test_values_for_each_member_or_entry(dormancy, members, values):
    group = body(f"{{standby: {{of: [{{use: a, count: 3}}, b], dormancy: {dormancy}}}}}")
    assert (names(group), group.dormancy) == (members, values)


def test_options_of_redundant_groups():
    group = body(
        "{parallel: {n: 2, of: a, load_sharing: [1, 2], repair_assist: 3, crews: 4, common_cause: {beta: 5%}}}"
    )
    assert (group.load_sharing, group.repair_assist, group.crews, group.beta) == ((1, 2), 3, 4, 0.05)
    assert body("{parallel: {n: 2, of: a, load_sharing: 0}}") == body("{parallel: {n: 2, of: a}}")


@pytest.mark.parametrize(
    ("settings", "weights"),
    [
        ("of: [a, {use: b, count: 3}]", (0.25, 0.75)),
        ("of: [a, b, a], weights: [0.7, 0.2]", (0.7, 0.2, 0.1)),
        ("of: [a, b], weights: 99.9999999999%", (0.999999999999, 1e-12)),
        ("of: [a, b, a], weights: [1/3, 1/3, 1/3]", (1 / 3, 1 / 3, 1 / 3)),
        ("of: [{use: a, count: 3}, b], weights: [0.1, 0.2, 0.3]", (0.6, 0.4)),
        ("of: [{use: a, count: 3}, b], weights: [0.9, 0.1]", (0.9, 0.1)),
        ("of: [a, b], odds_at: 1", ()),
    ],
)
def test_weights(settings, weights):
    assert body(f"{{choice: {{{settings}}}}}").weights == weights


def test_cold_spare_and_its_defaults():
    plain = body("{cold_spare: {k: 2, of: a}}")
    assert (plain.k, plain.n, plain.spares, plain.spare.name, plain.at_once) == (2, 2, 1, "a", False)
    full = body("{cold_spare: {k: 2, n: 3, spares: 0, of: a, spare: b, switch_in: At-Once}}")
    assert (full.n, full.spares, full.spare.name, full.at_once) == (3, 0, "b", True)


@pytest.mark.parametrize(
    ("size", "law"),
    [
        ("4", TableSize(((4, 1),))),
        ("{poisson: {mean: 4}}", PoissonSize(4)),
        ("{geometric: {mean: 4}}", GeometricSize(0, 0.75)),
        ("{modified_geometric: {p: 0.5, r: 0.9}}", GeometricSize(0.5, 0.9)),
        ("{table: {3: 80%, 2: 0, 1: 0.2}}", TableSize(((1, 0.2), (3, 0.8)))),
    ],
)
def test_group_sizes(size, law):
    others = "order: 2, parallel_size: 2, of: a, connections: b, mixed_orders: yes"
    group = body(f"{{series_parallel: {{series_size: {size}, {others}}}}}")
    assert (group.series_size, group.connections.name, group.mixed_orders) == (law, "b", True)


def test_network():
    group = body("{network: {source: 1, target: no, links: [{from: 1, to: 01, via: a}, {from: no, to: 01, via: b}]}}")
    assert (group.ends, names(group), group.directed) == ((("1", "01"), ("no", "01")), [("a", 1), ("b", 1)], False)


def test_use_adds_keys_to_a_copy():
    group = body("{series: [a, {use: a, name: old, age: 1 d, installed_at: 2, repair: b}]}")
    new, old = (member.node for member in group.members)
    assert (new.name, new.age, new.repair) == ("a", 0, None)
    assert (old.name, old.kind, old.age, old.installed_at, old.repair) == (
        "old",
        "exponential",
        24,
        2,
        laws.Exponential(2),
    )


def test_a_repair_at_rate_zero_is_no_repair():
    assert not build("system: {exponential: {rate: 1}, repair: {exponential: {rate: 0}}}").system.has_repair


def test_another_name_for_a_shared_block_is_the_same_item():
    system = build("""
blocks:
  supply: {exponential: {rate: 1}, shared: true}
  mains: supply
  unit: {exponential: {rate: 1}}
  pump: unit
  bus: {use: unit, shared: true}
system: {parallel: [supply, mains, {use: supply, name: grid}, pump, bus]}
""").system
    found = [(node.name, node.shared) for node, _ in system.members]
    assert found == [("supply", "supply"), ("supply", "supply"), ("grid", "supply"), ("pump", None), ("bus", "bus")]


def test_the_rest_of_the_file():
    model = build("""
format: 1
name: 010
description: no
time_unit: days
system: {fixed: {time: 1}}
report: {at: [1, 1 week], percentiles: [B1, 10%, 50], reliability: 95%}
require: mttf > 12 h
""")
    assert (model.name, model.description, model.warnings) == ("010", "no", ())
    assert (model.at, model.percentiles, model.reliability) == ((1, 7), (1, 10, 50), (0.95,))
    assert model.requirements[0].right.steps == (0.5,)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("system: {series: {of: [a, b], crews: 1}}", "crews has no effect"),
        ("system: {parallel: {of: [a, b], repair_assist: 1}}", "repair_assist has no effect"),
        (
            "system: {parallel: {of: [b, {series: [{use: a, repair: b}, b]}], repair_assist: 1}}",
            "only the repair of direct members",
        ),
        ("system: a", "block b is not part"),
        ("parameters: {x: 1}\nsystem: {series: [a, b]}", "parameter x is not used"),
        ("system: {series: [a, b, {measured: {times: [2, 2]}}]}", "fixed at 2"),
        ("system: {series: [a, b, {phase_type: {initial: [0.9], generator: [[-1]]}}]}", "leave 0.1"),
        (
            "system: {network: {source: s, target: t, links: [{from: s, to: t, via: a}, {from: s, to: T, via: b}]}}",
            "through T",
        ),
    ],
)
def test_warnings(text, warning):
    (found,) = build(text + BLOCKS).warnings
    assert found.startswith("<text>:1:" if "block" not in warning else "<text>:2:") and warning in found


def test_copies_of_a_shared_block_are_remarked_on():
    model = build("blocks: {a: {fixed: {time: 1}, shared: true}}\nsystem: {parallel: {n: 2, of: a}}")
    assert "all one item" in model.warnings[0]
