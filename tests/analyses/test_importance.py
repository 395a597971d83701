"""Importance against closed forms."""

import json
import math

import pytest
from support import close, model

from relcalc import limits
from relcalc.analyses.importance.ranking import importance
from relcalc.errors import InputError, UnsolvableError
from relcalc.evaluator.walk import Evaluator


def part(name, rate=1, **keys):
    return {"name": name, "exponential": {"rate": rate}, **keys}


def ranking(system, time=1, method="auto", **blocks):
    return importance(model(json.dumps({"blocks": blocks, "system": system})), time, Evaluator(method))


def rows(system, time=1, **blocks):
    return {row.name: row for row in ranking(system, time, **blocks).components}


def failed(hazard):
    return -math.expm1(-hazard)


def test_the_five_measures_and_their_order():
    result = ranking({"series": [{"parallel": [part("b", 0.2), part("c", 0.3)]}, part("a", 0.1)]})
    a, b, c = result.components
    pair = failed(0.2) * failed(0.3)
    total = 1 - (1 - pair) * math.exp(-0.1)
    assert [a.path, b.path, c.path] == ["system/a", "system/parallel/b", "system/parallel/c"]
    assert (a.birnbaum, a.raw, a.rrw) == close((1 - pair, 1 / total, total / pair), 1e-13)
    assert a.criticality == close((1 - pair) * failed(0.1) / total, 1e-13)
    assert (a.mttf_gain, b.mttf_gain) == close((13 / 6, 35 / 6), 1e-11)
    assert (result.unreliability, result.warnings) == (close(total, 1e-13), ())


def test_a_part_that_hardly_matters_keeps_its_digits():
    backup = {"name": "backup", "probability": {"failure": 1e-40}}
    found = rows({"series": [part("main"), {"parallel": [part("minor"), backup]}]})
    assert found["minor"].birnbaum == close(1e-40 / math.e, 1e-12)
    assert found["minor"].mttf_gain == close(0.5e-40, 1e-10)
    assert found["main"].rrw == close(1e40, 1e-12)


def test_infinite_and_undefined_figures():
    data = ranking({"parallel": [part("a"), part("b")]}).to_dict()
    assert (data["components"][0]["rrw"], data["components"][0]["mttf_gain"]) == ("inf", "inf")
    at_start = ranking({"series": [part("a"), part("b")]}, 0)
    assert [(row.criticality, row.raw, row.rrw) for row in at_start.components] == [(None, math.inf, None)] * 2
    assert "unreliability is 0" in at_start.warnings[0]
    assert rows({"name": "a", "probability": {"failure": 0.1}})["a"].mttf_gain is None


def test_a_billion_leaves_are_one_row():
    blocks = {f"b{at + 1}": {"series": [f"b{at}"] * 10} for at in range(9)}
    (row,) = ranking("b9", 1e-9, b0={"exponential": {"rate": 1}}, **blocks).components
    assert (row.copies, row.birnbaum) == (10**9, close(math.exp(-1 + 1e-9), 1e-12))
    assert row.mttf_gain == close(1 / (10**9 * (10**9 - 1)), 1e-9)


def test_too_many_distinct_places_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "IMPORTANCE_NODES", 1000)
    blocks = {f"b{at + 1}": {"series": [f"b{at}", {"parallel": [f"b{at}", "b0"]}]} for at in range(30)}
    with pytest.raises(UnsolvableError, match="limit is 1,000"):
        ranking("b30", b0={"exponential": {"rate": 1}}, **blocks)


def test_one_of_a_thousand_lines_on_a_supply():
    system = {"k_of_n": {"k": 900, "n": 1000, "of": {"series": ["supply", part("unit")]}}}
    found = rows(system, 0.1, supply={"exponential": {"rate": 2}, "shared": True})
    assert (found["supply"].copies, found["unit"].copies) == (1, 1000)
    assert found["unit"].birnbaum == close(math.exp(-0.2 - 89.9) * math.comb(999, 100) * failed(0.1) ** 100, 1e-10)


def test_a_vote_among_many_unlike_members():
    rates = [1 + at / 10 for at in range(30)]
    found = rows({"k_of_n": {"k": 29, "of": [part(f"u{at}", rate) for at, rate in enumerate(rates)]}}, 1e-15)
    assert found["u0"].birnbaum == close(1e-15 * sum(rates[1:]), 1e-11)


def test_gain_between_two_narrow_lives():
    lives = [{"name": name, "normal": {"mean": mean, "sd": 0.05}} for name, mean in (("first", 100), ("next", 101))]
    assert rows({"series": lives}, 100)["first"].mttf_gain == close(1, 1e-9)


def test_gain_across_steps_and_far_scales():
    found = rows({"series": [part("quick", 1e6), {"name": "end", "fixed": {"time": 1e6}}]})
    assert found["quick"].mttf_gain == close(1e6 - 1e-6, 1e-11)


def test_a_group_that_is_installed_later():
    system = {"series": [part("early"), {"parallel": [part("late"), part("other")], "installed_at": 2}]}
    assert rows(system, 1)["late"].birnbaum == 0
    late = rows(system, 3)["late"]
    assert late.birnbaum == close(math.exp(-3) * failed(1), 1e-12)
    assert late.mttf_gain == close(1 - 2 / 3, 1e-10)  # the MTTF leaves installation times out


def test_a_standby_member_is_replaced():
    found = rows({"series": [{"standby": [part("main", 1), part("spare", 2)]}, part("rest", 3)]})
    main = found["main"]
    assert (main.basis, found["rest"].basis) == ("replaced", "component")
    assert main.birnbaum == close(math.exp(-3) * failed(2), 1e-9)
    assert main.mttf_gain == close(1 / 3 - (2 / 4 - 1 / 5), 1e-8)


def test_a_repaired_member_is_replaced():
    pair = {"parallel": {"n": 2, "of": part("pump", repair={"exponential": {"rate": 9}})}}
    pump = rows({"series": [pair, part("rest")]})["pump"]
    assert (pump.basis, pump.copies, pump.birnbaum) == ("replaced", 2, close(math.exp(-1) * failed(1), 1e-9))
    # The Laplace transform of the pair's survival is (s + 12) / (s² + 12 s + 2).
    assert pump.mttf_gain == close(1 - 13 / 15, 1e-8)


def test_a_perfect_member_bears_any_load():
    member = rows({"parallel": {"n": 2, "of": part("cable"), "load_sharing": 2}})["cable"]
    assert (member.birnbaum, member.rrw) == (close(failed(3), 1e-9), math.inf)


def test_a_shared_item_under_repair_is_replaced_in_all_its_uses():
    supply = {"exponential": {"rate": 1}, "repair": {"exponential": {"rate": 9}}, "shared": True}
    system = {"series": [{"parallel": ["supply", part("a")]}, {"parallel": ["supply", part("b")]}]}
    row = rows(system, supply=supply)["supply"]
    assert (row.basis, row.birnbaum) == ("replaced", close(failed(2), 1e-9))


def test_common_cause_has_a_row_for_the_shock():
    found = rows({"parallel": {"n": 2, "of": part("unit"), "common_cause": {"beta": 0.1}}})
    shock, unit = found[None], found["unit"]
    assert (shock.path, shock.birnbaum) == ("system/common_cause", close(1 - failed(0.9) ** 2, 1e-12))
    assert shock.mttf_gain == close(1.5 / 0.9 - (2 - 1 / 1.9), 1e-10)
    assert (unit.copies, unit.birnbaum) == (2, close(math.exp(-0.1) * failed(0.9), 1e-12))


def test_groups_that_are_one_row():
    spares = {"name": "spares", "cold_spare": {"k": 2, "of": part("unit")}}
    found = rows({"series": [spares, {"name": "used", "parallel": [part("a"), part("b")], "age": 1}]})
    assert {name: row.basis for name, row in found.items()} == {"spares": "group", "used": "group"}
    assert found["used"].birnbaum == close(3 * math.exp(-2), 1e-8)


def test_a_group_with_too_many_members_is_one_row_and_says_so(monkeypatch):
    monkeypatch.setattr(limits, "IMPORTANCE_REPLACEMENTS", 1)
    result = ranking({"standby": [part("a", 1), part("b", 2)]})
    assert [row.basis for row in result.components] == ["group"]
    assert "system is ranked as a whole" in result.warnings[0]


def test_a_difference_that_has_lost_its_digits_is_flagged():
    rare = {"name": "rare", "probability": {"failure": 1e-15}}
    unit = {"series": [part("a"), {"parallel": [part("minor"), rare]}]}
    warnings = ranking({"series": [{"standby": [unit, part("b")]}, part("c")]}).warnings
    assert any("minor is only good to" in warning for warning in warnings)


@pytest.mark.parametrize("method", ["montecarlo", "pearson", "phasetype"])
def test_methods_without_components_are_refused(method):
    with pytest.raises(UnsolvableError, match=method):
        ranking(part("a"), method=method)


@pytest.mark.parametrize("time", [-1, math.inf, math.nan])
def test_a_time_without_meaning_is_refused(time):
    with pytest.raises(InputError):
        ranking(part("a"), time)


def test_a_simulated_group_is_one_row_and_makes_the_result_statistical():
    pump = {"weibull": {"shape": 2, "scale": 1}, "repair": {"fixed": {"time": 1e3}}}
    result = ranking({"series": [{"name": "pumps", "parallel": [pump, pump]}, part("rest")]})
    found = {row.name: row for row in result.components}
    assert (result.accuracy.kind, found["pumps"].basis) == ("statistical", "group")
    # No repair ends in time, so the pair is a plain parallel group.
    assert abs(found["rest"].birnbaum - (1 - failed(1) ** 2)) < 2 * math.e * result.accuracy.unreliability_error
    assert found["pumps"].birnbaum == close(math.exp(-1), 1e-12)
    assert any("ranked as a whole" in warning for warning in result.warnings)
