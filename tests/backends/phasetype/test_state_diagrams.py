"""`markov` and `availability` components, against chains written out by hand and closed forms."""

import itertools
import json
import math

import pytest
from support import SPECS, close, model, run

import relcalc
from relcalc.formats.yaml.writer import to_yaml

FAILOVER = {(0, 1): 1.98e-4, (0, 2): 2e-6, (2, 1): 12, (1, 0): 0.25, (1, 3): 1e-4, (3, 1): 0.25}
STIFF = {(0, 1): 1e-9, (1, 0): 1e3, (1, 2): 1e-9, (2, 1): 1e3, (2, 3): 1e-9, (3, 2): 1e-2}
UNIT = "{exponential: {rate: 0.01}, repair: {exponential: {rate: 0.5}}}"


def diagram(rates, down, more=""):
    rows = [{"from": f"s{a}", "to": f"s{b}", "rate": rate} for (a, b), rate in rates.items()]
    keys = {"initial": "s0", "down": [f"s{state}" for state in down], "transitions": rows}
    return f"{{markov: {json.dumps(keys)}{more}}}"


@pytest.mark.parametrize(("rates", "down"), [(FAILOVER, [2, 3]), (STIFF, [3])])
def test_a_diagram_alone(markov, rates, down):
    markov(rates, down).check(run(f"system: {diagram(rates, down)}", at=[0.01, 1e4]))


def test_a_diagram_in_parallel_with_a_repaired_unit(markov):
    rates = {(2 * a + u, 2 * b + u): rate for (a, b), rate in FAILOVER.items() for u in (0, 1)}
    for a in range(4):
        rates |= {(2 * a, 2 * a + 1): 0.01, (2 * a + 1, 2 * a): 0.5}
    markov(rates, [5, 7]).check(run(f"system: {{parallel: [{diagram(FAILOVER, [2, 3])}, {UNIT}]}}", at=[5]))


@pytest.mark.parametrize(
    "group",
    [
        "standby: {n: 3, of: X, dormancy: 0.3}",
        "standby: {of: [X, Y], switch_back: true}",
        "cold_spare: {k: 2, spares: 1, of: X}",
        "k_of_n: {k: 2, of: [X, X, Y]}",
        "parallel: [{use: X, age: 3}, Y]",
        "parallel: [{series: [S, Y]}, {series: [S, Y]}, X]",
        "network: {source: a, target: b, links: [{from: a, to: b, via: X}, {from: a, to: b, via: Y}]}",
    ],
)
def test_two_states_nest_as_a_repaired_unit_does(group):
    def figures(x):
        blocks = f"{{X: {x}, S: {{use: X, shared: true}}, Y: {UNIT}}}"
        result = run(f"blocks: {blocks}\nsystem: {{{group}}}", at=[7], method="exact")
        return result.mttf, result.mtbf, result.unavailability, result.at[0].unavailability

    plain = figures("{exponential: {rate: 0.02}, repair: {exponential: {rate: 0.08}}}")
    assert figures(diagram({(0, 1): 0.02, (1, 0): 0.08}, [1])) == close(plain, 1e-11)
    assert figures("{availability: {up: 80%, mttr: 12.5}}") == close(plain, 1e-11)


def test_a_diagram_that_stays_down_is_a_life_that_repair_renews():
    life = 1 / 2 + 1 / 5
    result = run(f"system: {diagram({(0, 1): 2, (1, 2): 5}, [2], ', repair: {fixed: {time: 0.1}}')}")
    assert (result.mttf, result.unavailability) == close((life, 0.1 / (life + 0.1)), 1e-12)


def test_a_diagram_may_end_up_or_down_for_good():
    safe = run(f"system: {diagram({(0, 1): 1, (0, 2): 3}, [1])}", at=[1e3])
    assert (safe.mttf, safe.at[0].unreliability) == (math.inf, close(0.25, 1e-12))
    scrapped = run(f"system: {diagram({(0, 1): 2, (1, 0): 1, (1, 2): 1}, [1, 2])}")
    assert (scrapped.mttf, scrapped.mtbf_basis) == (close(0.5, 1e-12), "replacement")


@pytest.mark.parametrize(
    ("keys", "message", "marked"),
    [
        ("initial: okk, down: [bad], transitions: [OK]", "unknown state 'okk'.*did you mean ok", "okk"),
        ("initial: ok, down: [bad, lost], transitions: [OK]", "unknown state 'lost'", "lost"),
        ("initial: ok, down: bad, transitions: [OK, {from: badd, to: ok, rate: 1}]", "'badd' cannot be reach", "badd"),
        ("initial: ok, down: bad, transitions: [OK, {from: ok, to: ok, rate: 1}]", "to itself", "to: ok"),
    ],
)
def test_errors_point_at_the_state(keys, message, marked):
    text = f"system: {{markov: {{{keys}}}}}".replace("OK", "{from: ok, to: bad, rate: 1}")
    with pytest.raises(relcalc.InputError, match=message) as caught:
        model(text)
    assert text[caught.value.problems[0].place.column - 1 :].startswith(marked)


@pytest.mark.parametrize(
    ("node", "message"),
    [
        (diagram(FAILOVER, [3], ", repair: {fixed: {time: 1}}"), "repair cannot be set on a state diagram"),
        ("{availability: 99%, repair: {fixed: {time: 1}}}", "availability takes no repair"),
        ("{availability: 99%, age: 3}", "age has no meaning"),
        ("{availability: 99.9}", "99.9% with its sign"),
        ("{exponential: {rate: 1}, repair: {availability: 99%}}", "cannot be part of a repair time"),
    ],
)
def test_keys_without_a_meaning_are_refused(node, message):
    with pytest.raises(relcalc.InputError, match=message):
        model(f"system: {node}")


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_service_level_gives_availability_alone(method):
    parts = {"{availability: 99.9999999999%}": 1e-12, "{availability: {up: 0.99}}": 0.01, UNIT: 0.01 / 0.51}
    result = run(f"system: {{k_of_n: {{k: 2, of: [{', '.join(parts)}]}}}}", at=[0], method=method)
    down = sum(a * b for a, b in itertools.combinations(parts.values(), 2)) - 2 * math.prod(parts.values())
    assert (result.unavailability, result.at[0].unavailability) == close((down, 1e-14), 1e-12)
    assert (result.mttf, result.mtbf, result.mttr, result.at[0].reliability) == (None,) * 4
    assert "has no failure rate" in result.warnings[0]


def test_a_service_level_cannot_wait():
    with pytest.raises(relcalc.UnsolvableError, match=r"no failure rate.*mttr"):
        run(f"system: {{standby: [{{availability: 99%}}, {UNIT}]}}")


def test_they_are_written_as_they_are_read():
    members = f"{diagram(FAILOVER, [2, 3])}, {{availability: 1 - 1e-18}}, {{availability: {{up: 0.9, mttr: 2}}}}"
    spare = "{exponential: {rate: 1}, start: 99.9%}"
    original = model(f"system: {{series: [{members}, {{standby: {{of: [{UNIT}, {spare}], switch_back: true}}}}]}}")
    assert model(to_yaml(original)).system == original.system


def test_the_raid_example_with_read_errors(markov):
    failure, rebuild, clean = 0.02 / 8760, 1 / 24, math.exp(-1.024)
    rates = {(0, 1): 10 * failure, (1, 0): rebuild, (1, 2): 9 * failure, (2, 1): clean * rebuild}
    chain = markov(rates | {(2, 3): (1 - clean) * rebuild + 8 * failure}, [3])
    assert relcalc.evaluate(SPECS / "raid6-read-errors.yaml").mttf == close(chain.moments()[0], 1e-12)


def test_a_service_level_beside_a_crew(markov):
    down, _ = markov.k_of_n(2, 2, 0.01, 0.5, crews=1).long_run()
    result = run(f"system: {{series: {{crews: 1, of: [{{availability: 99%}}, {UNIT}, {UNIT}]}}}}")
    assert (result.availability, result.mtbf) == (close(0.99 * (1 - down), 1e-13), None)


def test_a_service_level_in_series_with_an_unrepaired_part_ends_surely_down():
    result = run("system: {series: [{availability: 99.9%}, {exponential: {mean: 1000}}]}", at=[100])
    assert (result.availability, result.accuracy.availability_error) == (0, 0)
    assert result.at[0].availability == close(0.999 * math.exp(-0.1), 1e-13)
