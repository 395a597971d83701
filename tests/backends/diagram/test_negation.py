"""`not`, against closed forms and the enumeration of all states."""

import io
import itertools
import math
import random

import pytest
from support import close, model, run

import relcalc
from relcalc.analyses.importance.ranking import importance
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.yaml.writer import to_yaml
from relcalc.rendering.report.tables import headline

BYPASS = """
blocks:
  valve: {exponential: {rate: 0.2}, shared: true REPAIR}
system:
  series:
    - parallel: [{exponential: {rate: 0.1}}, {not: valve}]
    - parallel: [{exponential: {rate: 0.3}}, valve]
"""


def bypass(valve_down, time):
    return -math.expm1(-0.1 * time) * (1 - valve_down) - math.expm1(-0.3 * time) * valve_down


@pytest.mark.parametrize("time", [1e-12, 2.0, 50.0])
def test_a_system_with_not_has_an_unavailability_and_no_life(time):
    result = run(BYPASS.replace(" REPAIR", ""), at=time)
    assert result.at[0].unavailability == close(bypass(-math.expm1(-0.2 * time), time), 1e-13)
    assert (result.mttf, result.mtbf, result.at[0].unreliability) == (None, None, None)


@pytest.mark.parametrize("method", ["auto", "montecarlo"])
def test_not_of_a_repaired_item(method):
    text = BYPASS.replace(" REPAIR", ", repair: {exponential: {rate: 0.8}}")
    (point,) = run(text, at=2, method=method, samples=50_000).at
    assert abs(point.unavailability - bypass(-0.2 * math.expm1(-2), 2)) <= 2 * point.availability_error < 0.01


def test_the_long_run_of_not():
    result = run("system: {not: {exponential: {rate: 1}, repair: {exponential: {rate: 9}}}}")
    assert result.unavailability == close(0.9, 1e-14)
    assert result.mtbf is None


def formula(rng, names, depth):
    """A node's text, and whether it works given the set of failed items."""
    if not depth or rng.random() < 0.15:
        name = rng.choice(names)
        return name, lambda failed: name not in failed
    if rng.random() < 0.3:
        text, works = formula(rng, names, depth - 1)
        return f"{{not: {text}}}", lambda failed: not works(failed)
    texts, members = zip(*(formula(rng, names, depth - 1) for _ in range(3)), strict=True)
    k = rng.randint(1, 3)
    return f"{{k_of_n: {{k: {k}, of: [{', '.join(texts)}]}}}}", lambda failed: sum(m(failed) for m in members) >= k


@pytest.mark.parametrize("seed", range(20))
def test_fixed_probabilities_against_enumeration(seed):
    rng = random.Random(seed)
    chances = {name: rng.choice([1e-9, 0.01, 0.3, 0.9]) for name in "abcde"}
    text, works = formula(rng, list(chances), 3)
    blocks = ", ".join(f"{name}: {{probability: {{failure: {q}}}, shared: true}}" for name, q in chances.items())
    system = model(f"blocks: {{{blocks}}}\nsystem: {{not: {text}}}")

    def down(**fixed):
        q = chances | fixed
        states = (set(s) for n in range(6) for s in itertools.combinations(q, n))
        return math.fsum(math.prod(q[x] if x in s else 1 - q[x] for x in q) for s in states if works(s))

    for each in (system, relcalc.load(io.StringIO(to_yaml(system)))):
        (point,) = relcalc.evaluate(each, at=1).at
        assert point.unavailability == point.unreliability == close(down(), 1e-12)
    for row in importance(system, 0.0, Evaluator()).components:
        assert row.birnbaum == pytest.approx(down(**{row.name: 1}) - down(**{row.name: 0}), abs=1e-14)
    (point,) = relcalc.evaluate(system, at=1, method="montecarlo", samples=4000).at
    assert abs(point.unavailability - down()) <= 2 * point.availability_error


@pytest.mark.parametrize(
    "system", ["{standby: [{not: a}, a]}", "{series: [{not: a}], age: 1}", "{cold_spare: {k: 1, of: {not: a}}}"]
)
def test_what_needs_a_life_is_refused(system):
    with pytest.raises(relcalc.UnsolvableError, match="holds 'not'"):
        run(f"blocks: {{a: {{exponential: {{rate: 1}}}}}}\nsystem: {system}", at=1)


def test_importance_under_not_keeps_its_digits():
    def ranked(system):
        chances = {"a": "success: 1e-9", "b": "failure: 1e-12", "c": "failure: 0.03"}
        blocks = ", ".join(f"{name}: {{probability: {{{chance}}}, shared: true}}" for name, chance in chances.items())
        found = importance(model(f"blocks: {{{blocks}}}\nsystem: {system}"), 0.0, Evaluator())
        return next(row for row in found.components if row.name == "a"), found.warnings

    row, warnings = ranked("{series: [{parallel: [a, b]}, {parallel: [{not: a}, c]}]}")
    assert row.rrw == close(((1 - 1e-9) * 1e-12 + 1e-9 * 0.03) / 0.03, 1e-12)
    assert any("RAW" in warning for warning in warnings)
    row, _ = ranked("{series: [{parallel: [a, b, {not: c}]}, c]}")
    assert row.birnbaum == close(0.97e-12, 1e-12)


def test_the_report_leads_with_the_availability_and_no_life():
    cards = str(headline(run(BYPASS.replace(" REPAIR", ""), at=2)))
    assert "A(2)" in cards
    assert "undefined" not in cards
