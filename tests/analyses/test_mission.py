"""`--mission`, its requirements, and the ranking by unavailability."""

import csv
import io
import json
import math

import pytest
import shell
from scipy.special import gammainc
from support import close, model, run

import relcalc

REPAIRED = "{exponential: {rate: 1e-3}, repair: {exponential: {rate: 0.05}}}"
TESTED = "{exponential: {rate: 2e-6}, test: {every: 8760}}"
PAIR = f"time_unit: hours\nsystem: {{parallel: {{n: 2, of: {TESTED}}}}}\n"


def test_a_repaired_part():
    mission = run(f"system: {REPAIRED}\nreport: {{mission: 100}}").mission
    downtime = (100 + math.expm1(-5.1) / 0.051) / 51
    assert (mission.downtime, mission.mean_unavailability) == close((downtime, downtime / 100), 1e-11)
    assert (mission.failures, mission.part_failures) == close([1e-3 * (100 - downtime)] * 2, 1e-11)
    assert mission.peak_unavailability == close(-math.expm1(-5.1) / 51, 1e-11)
    assert abs(mission.downtime - downtime) <= mission.downtime_error
    assert mission.sil_by_pfd is None


def test_a_peak_before_the_long_run():
    """Two stages of life and one of repair, all of rate 1, go round a ring of three states."""
    result = run("system: {erlang: {shape: 2, rate: 1}, repair: {exponential: {rate: 1}}}", mission=50)
    assert result.mission.peak_unavailability == close((1 + math.exp(-math.pi * math.sqrt(3))) / 3, 1e-9)


def test_a_spare_counts_only_the_failures_that_it_has_as_a_spare():
    members = "[{name: main, exponential: {rate: 1}}, {name: spare, exponential: {rate: 2}}]"
    result = run(f"system: {{standby: {members}}}", mission=1, tree=True)
    both = 1 - 2 * math.exp(-1) + math.exp(-2)
    assert result.mission.failures == close(both, 1e-9)
    assert [node.part_failures for node in result.nodes] == close([both - math.expm1(-1), -math.expm1(-1), both], 1e-9)


def test_the_parts_of_cold_spares_with_any_law():
    text = "system: {standby: {n: 3, switch: 0.9, of: {gamma: {shape: 1.5, rate: 1}}}}"
    expected = sum(0.9**place * gammainc(1.5 * (place + 1), 2) for place in range(3))
    assert run(text, mission=2, method="exact").mission.part_failures == close(expected, 1e-8)


def test_a_shared_item_counts_once_and_a_path_by_its_weight():
    choice = "{choice: {weights: [0.25, 0.75], of: [{exponential: {rate: 2}}, {exponential: {rate: 3}}]}}"
    text = "blocks: {item: {exponential: {rate: 1}, shared: true}}\n"
    text += f"system: {{parallel: [item, {{series: [item, {choice}]}}]}}"
    assert run(text, mission=1).mission.part_failures == close(
        2 - math.exp(-1) - math.exp(-2) / 4 - 0.75 * math.exp(-3), 1e-12
    )


def test_a_service_level_has_downtime_but_no_failures():
    mission = run("system: {availability: 99%}", mission=100).mission
    assert (mission.downtime, mission.failures, mission.part_failures) == (close(1, 1e-12), None, None)


def test_requirements_name_their_own_missions():
    result = run(PAIR + "require: [pfd_avg(10 years) < 1e-3, pfh(1 year) < 1e-8, part_failures < 4e-6]")
    assert [verdict.status for verdict in result.requirements] == ["met", "missed", "met"]
    assert result.requirements[1].value == close(math.expm1(-0.01752) ** 2 / 8760, 1e-9)
    assert result.mission is None


def test_the_mission_reaches_every_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.yaml").write_text("parameters: {n: 2}\n" + PAIR.replace("n: 2", "n: $n"))
    table = shell.run("relcalc evaluate m.yaml --mission '1 year'")
    assert "SIL 3 band" in table
    assert "fault tolerance" in " ".join(table.split())
    value = json.loads(shell.run("relcalc evaluate m.yaml --mission 8760 --json"))["mission"]["mean_unavailability"]
    rows = list(csv.DictReader(io.StringIO(shell.run("relcalc sweep m.yaml --vary n=1,2 --mission 8760 --format csv"))))
    assert float(rows[1]["pfd_avg(8760)"]) == value == close(0.00010098328098662179, 1e-9)
    page = shell.run("relcalc report m.yaml --mission 8760 -o -")
    assert "PFDavg" in page
    assert ">SIL 3</text>" in page


@pytest.mark.parametrize("length", [0, -1, math.inf, "1", [1, 2]])
def test_a_mission_is_one_positive_time(length):
    with pytest.raises(relcalc.InputError, match="mission"):
        run(f"system: {REPAIRED}", mission=length)


def test_the_slow_repair_causes_the_downtime():
    text = """system: {series: [
      {name: quick, exponential: {mtbf: 1000}, repair: {exponential: {mttr: 0.1}}},
      {name: slow, exponential: {mtbf: 10000}, repair: {exponential: {mttr: 200}}}]}"""
    quick, slow = 0.1 / 1000.1, 200 / 10200
    first = relcalc.importance(model(text), of="unavailability").components[0]
    assert (first.name, first.criticality) == ("slow", close(1 - quick / (quick + slow - quick * slow), 1e-12))
    assert relcalc.importance(model(text), at=100).components[0].name == "quick"


@pytest.mark.parametrize("when", [{}, {"mission": 87600}])
def test_members_tested_together_are_ranked_on_their_joint_average(when):
    ranked = relcalc.importance(model(PAIR), of="unavailability", **when)
    (row,), alone = ranked.components, 1 + math.expm1(-0.01752) / 0.01752
    assert (ranked.unavailability, row.birnbaum) == close((0.00010098328098662179, alone), 1e-9)
    assert (row.criticality, row.rrw) == (1, math.inf)


def test_ranking_at_a_time():
    (row,) = relcalc.importance(model(PAIR), of="unavailability", at=9760).components
    assert row.birnbaum == close(-math.expm1(-2e-3), 1e-11)
