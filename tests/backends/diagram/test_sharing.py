"""Shared items, networks and common cause against closed forms."""

import json
import math

import pytest
from enumeration import exact
from scipy.stats import binom
from support import SPECS, close, model, run

import relcalc
from relcalc import limits
from relcalc.errors import UnsolvableError

UNIT = {"exponential": {"rate": 1}}


def shared(rate):
    return {"exponential": {"rate": rate}, "shared": True}


def document(system, **blocks):
    return json.dumps({"blocks": blocks, "system": system})


def network(ends, source, target, link=UNIT, **keys):
    links = [{"from": f"p{start}", "to": f"p{end}", "via": link} for start, end in ends]
    return document({"network": {"source": f"p{source}", "target": f"p{target}", "links": links, **keys}})


def grid(side):
    points = range(side * side)
    return [(p, p + 1) for p in points if (p + 1) % side] + [(p, p + side) for p in points if p + side in points]


def at_least(k, n, p):
    return exact.fsum(exact.binomial(n, j) * p**j * (1 - p) ** (n - j) for j in range(k, n + 1))


def test_the_specs():
    line = math.exp(-((5 / 8) ** 2) - 5 / 30)
    supply = relcalc.evaluate(SPECS / "shared-supply.yaml").at[1]
    assert supply.reliability == close(math.exp(-5 / 20) * line * (2 - line), 1e-13)
    p, tie = math.exp(-10 / 25), math.exp(-1)
    bridge = relcalc.evaluate(SPECS / "bridge-network.yaml").at[1]
    assert bridge.reliability == close(tie * (p * (2 - p)) ** 2 + (1 - tie) * p * p * (2 - p * p), 1e-13)
    sensors = relcalc.evaluate(SPECS / "common-cause.yaml")
    assert sensors.mttf == close((3 / (2 - 0.05) - 2 / (3 - 2 * 0.05)) / 2e-6, 1e-10)


def test_bridge_in_both_tails():
    result = run(network([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)], 0, 3), at=[1e-30, 200])
    assert result.mttf == close(49 / 60, 1e-12)
    assert (result.at[0].unreliability, result.at[0].density) == (close(2e-60, 1e-12), close(4e-30, 1e-12))
    assert (result.at[1].reliability, result.at[1].hazard) == (close(2 * math.exp(-400), 1e-12), close(2, 1e-12))


def test_ring_of_200():
    result = run(network([(p, (p + 1) % 200) for p in range(200)], 0, 70))
    assert result.mttf == close(1 / 70 + 1 / 130 - 1 / 200, 1e-12)


@pytest.mark.parametrize("directed", [False, True])
def test_grid_has_its_shortest_paths_and_smallest_cuts(directed):
    early, late = run(network(grid(6), 0, 35, directed=directed), at=[1e-20, 40]).at
    assert early.unreliability == close(2e-40, 1e-12)
    assert late.reliability == close(math.comb(10, 5) * math.exp(-400), 1e-11)


def test_a_self_dual_grid_is_even_at_a_half():
    # Five rows of five links between two bus bars are their own planar dual.
    side = 5
    rows = [[0, *(2 + row * (side - 1) + column for column in range(side - 1)), 1] for row in range(side)]
    ends = [(row[at], row[at + 1]) for row in rows for at in range(side)]
    ends += [(rows[row][at], rows[row + 1][at]) for row in range(side - 1) for at in range(1, side)]
    assert run(network(ends, 0, 1), at=[math.log(2)]).at[0].reliability == close(0.5, 1e-13)


def test_a_million_lines_on_one_supply():
    n, k = 10**6, 999_000
    result = run(document({"k_of_n": {"k": k, "n": n, "of": {"series": ["supply", UNIT]}}}, supply=shared(500)))
    # E[min(T, supply)] = (1 - E[exp(-500 T)]) / 500, and T is a sum of exponentials.
    assert result.mttf == close((1 - math.prod(j / (j + 500) for j in range(k, n + 1))) / 500, 1e-10)


def test_many_lines_that_each_have_a_battery():
    line = {"series": [{"parallel": ["supply", UNIT]}, UNIT]}
    text = document({"k_of_n": {"k": 900, "n": 1000, "of": line}}, supply=shared(2))
    for point in run(text, at=[0.02, 0.1, 0.25]).at:
        p = exact.exp(-exact.mpf(point.time))
        wanted = p * p * at_least(900, 1000, p) + (1 - p * p) * at_least(900, 1000, p * p)
        assert (point.reliability, point.unreliability) == (
            close(float(wanted), 1e-10),
            close(float(1 - wanted), 1e-10),
        )


def test_a_few_dependent_members_among_many_private_ones():
    members = [{"series": [f"s{at}", f"s{at + 1}"]} for at in range(20)]
    text = document(
        {"k_of_n": {"k": 600, "of": [{**UNIT, "count": 1000}, *members]}}, **{f"s{at}": shared(1) for at in range(21)}
    )
    p = exact.exp(-exact.mpf(0.5))
    chances = {(0, True): p, (0, False): 1 - p}  # of (members working, last item working)
    for _ in members:
        earlier, chances = chances, {}
        for (count, last), chance in earlier.items():
            for works, weight in ((True, p), (False, 1 - p)):
                key = count + (last and works), works
                chances[key] = chances.get(key, 0) + chance * weight
    pool = [binom.sf(599 - count, 1000, float(p)) for count in range(21)]
    wanted = sum(chance * pool[count] for (count, _), chance in chances.items())
    assert run(text, at=[0.5], percentiles=[]).at[0].reliability == close(float(wanted), 1e-11)


def test_blocks_that_double_forty_times():
    blocks = {f"b{at + 1}": {"series": [f"b{at}", {"series": [f"b{at}", UNIT]}]} for at in range(40)}
    result = run(document("b40", supply=shared(1e12), b0={"series": ["supply", UNIT]}, **blocks))
    assert result.mttf == close(1 / (1e12 + 2**41 - 1), 1e-10)


def test_a_diagram_thousands_of_levels_deep():
    n, q = 2000, 0.01
    items = {f"s{at}": {"probability": {"failure": q}, "shared": True} for at in range(n)}
    text = document({"series": [{"parallel": [f"s{at}", f"s{at + 1}"]} for at in range(n - 1)]}, **items)
    up, down = 1 - q, q
    for _ in range(n - 1):
        up, down = (up + down) * (1 - q), up * q
    assert run(text, at=[1], percentiles=[]).at[0].reliability == close(up + down, 1e-11)


def test_density_behind_a_constant_probability():
    cuts = [{"parallel": cut} for cut in (["a", "b"], ["b", "c"], ["a", "c"], ["flaw", "spot"], ["a", "b", "flaw"])]
    chance = {"probability": {"failure": 0.25}, "shared": True}
    text = document({"series": cuts}, a=shared(1), b=shared(1), c=shared(1), flaw=chance, spot=chance)
    assert run(text, at=[1e-25]).at[0].density == close(6e-25 * 15 / 16, 1e-12)


def test_a_shared_standby_group():
    supply = {"standby": {"n": 2, "of": UNIT}, "shared": True}
    result = run(document({"parallel": {"n": 2, "of": {"series": ["supply", UNIT]}}}, supply=supply))
    assert result.mttf == close(2 * (1 / 2 + 1 / 4) - (1 / 3 + 1 / 9), 1e-10)


def test_a_repaired_supply():
    supply = {**shared(1), "repair": {"exponential": {"rate": 9}}}
    line = {"series": ["supply", UNIT]}
    assert run(document({"parallel": [line, line]}, supply=supply)).mttf == close(2 / 3, 1e-10)
    # With a stand-in for the supply, its repair puts the failure off: the mean of a two-unit chain.
    text = document({"series": {"n": 2, "of": {"parallel": ["supply", "other"]}}}, supply=supply, other=supply)
    assert run(text).mttf == close((3 + 9) / 2, 1e-9)


def test_availability_of_a_bridge():
    link = {**UNIT, "repair": {"exponential": {"rate": 9}}}
    result = run(network([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)], 0, 3, link))
    q = 0.1
    assert result.unavailability == close(2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5, 1e-12)
    assert 1 / result.mtbf == close(0.9 * (4 * q + 6 * q**2 - 20 * q**3 + 10 * q**4), 1e-12)


@pytest.mark.parametrize("beta", [1e-12, 0.1, 1])
def test_common_cause_of_any_life_in_both_tails(beta):
    member = {"weibull": {"shape": 2, "scale": 1}}
    text = document({"k_of_n": {"k": 2, "n": 4, "of": member, "common_cause": {"beta": beta}}})

    def survival(time):
        return exact.exp(-beta * time**2) * at_least(2, 4, exact.exp(-(1 - exact.mpf(beta)) * time**2))

    for point in run(text, at=[1e-12, 1e-3, 1, 9]).at:
        time, step = exact.mpf(point.time), exact.mpf(1e-60)
        assert point.reliability == close(float(survival(time)), 1e-12)
        assert point.unreliability == close(float(1 - survival(time)), 1e-12)
        assert point.density == close(float((survival(time) - survival(time + step)) / step), 1e-12)


def test_common_cause_among_a_billion():
    result = run(document({"k_of_n": {"k": 10**9, "n": 10**9, "of": UNIT, "common_cause": {"beta": 0.5}}}))
    assert result.mttf == close(1 / (0.5 + 0.5e9), 1e-10)


LINE = {"series": ["supply", UNIT]}


@pytest.mark.parametrize(
    "system",
    [
        {"standby": [LINE, {"series": ["supply", {**UNIT, "repair": UNIT}]}]},
        {"priority_standby": {"of": [LINE, LINE], "active_rate": 1}},
        {"parallel": {"of": [LINE, LINE], "load_sharing": 1}},
        {"parallel": {"n": 2, "of": LINE, "common_cause": {"beta": 0.1}}},
        {"series_parallel": {"order": 2, "series_size": 2, "parallel_size": 2, "of": LINE}},
        {"parallel": [{**LINE, "age": 1}, "supply"]},
        {"parallel": {"n": 2, "of": {**LINE, "installed_at": 1}}},
    ],
)
def test_sharing_that_has_no_meaning_is_refused(system):
    with pytest.raises(UnsolvableError, match="shared item 'supply'") as caught:
        run(document(system, supply=shared(1)))
    assert caught.value.problem.place is not None


def test_sharing_within_one_member_is_allowed():
    pair = {"parallel": [LINE, LINE]}
    assert run(document({"standby": [pair, UNIT]}, supply=shared(1))).mttf == close(2 / 3 + 1, 1e-9)
    assert run(document({**pair, "installed_at": 2}, supply=shared(1))).mtbf == close(2 / 3 + 2, 1e-10)


def test_a_diagram_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 300)
    with pytest.raises(UnsolvableError, match=r"network is too large.*limit of 300"):
        run(network(grid(7), 0, 48), method="exact")
    cuts = [{"parallel": [f"s{at}", f"s{at * 7 % 53}", f"s{at * 19 % 53}"]} for at in range(53)]
    tangle = model(document({"series": cuts}, **{f"s{at}": shared(1) for at in range(53)}))
    with pytest.raises(UnsolvableError, match=r"series is too large.*limit of 300"):
        relcalc.evaluate(tangle, method="exact")
