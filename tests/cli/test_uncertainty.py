"""Uncertain parameters, and `relcalc uncertainty`, beside closed forms."""

import io
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import relcalc
from relcalc.analyses.curves import curves
from relcalc.analyses.uncertainty import design, interpolation, statistics, surface
from relcalc.analyses.uncertainty.study import Study
from relcalc.evaluator.walk import Evaluator
from relcalc.model.inputs import UncertainInput

SIGMA = math.log(3) / stats.norm.ppf(0.95)
RATE = stats.lognorm(SIGMA, scale=1e-5)
ONE_RATE = "time_unit: hours\nparameters: {x: %s}\nsystem: {exponential: {rate: $x}}"
LOGNORMAL = ONE_RATE % "{lognormal: {median: 1e-5, error_factor: 3}}"


def load(text, **parameters):
    return relcalc.load(io.StringIO(text), parameters)


@pytest.mark.parametrize(
    ("written", "law"),
    [
        ("{lognormal: {median: 10000 FIT, error_factor: 3}}", RATE),
        ("{lognormal: {mean: 2, sd: 1}}", stats.lognorm(math.sqrt(math.log(1.25)), scale=2 / math.sqrt(1.25))),
        ("{normal: {mean: 5, sd: 0.5}}", stats.norm(5, 0.5)),
        ("{uniform: {min: 1, max: 3}}", stats.uniform(1, 2)),
        ("{triangular: {min: 1, mode: 2, max: 5}}", stats.triang(0.25, 1, 4)),
        ("{gamma: {shape: 3, rate: 1 day}}", stats.gamma(3, scale=1 / 24)),
        ("{beta: {alpha: 2, beta: 30}}", stats.beta(2, 30)),
        ("{beta: {mean: 50%, sd: 0.25}}", stats.beta(1.5, 1.5)),
    ],
)
def test_each_distribution(written, law):
    model = load(ONE_RATE % written)
    assert model.parameters["x"] == pytest.approx(law.mean())
    for level in (0.01, 0.6):
        assert model.uncertainty.redraw({"x": [level]}).parameters["x"] == pytest.approx(law.ppf(level))


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("{lognormal: {median: 5 h, error_factor: 3}}", "is a time, but a rate"),
        ("{uniform: {min: 1 FIT, max: 5 h}}", "is a time, but a rate"),
        ("{uniform: {min: 2, max: 1}}", "must be above min"),
        ("{lognormal: {median: 1}}", "needs 'error_factor'"),
        ("{lognormal: {median: 1, sigma: 1e6}}", "too large"),
        ("{weibul: {shape: 1}}", "unknown distribution"),
        ("{normal: {mean: $x, sd: 1}}", "cycle"),
    ],
)
def test_wrong_distributions(written, said):
    with pytest.raises(relcalc.InputError, match=said):
        load(ONE_RATE % written)


def test_a_set_parameter_is_certain_unless_it_is_scaled():
    with pytest.raises(relcalc.InputError, match=r"nothing .* is uncertain"):
        relcalc.uncertainty(load(LOGNORMAL, x=1e-4))
    assert relcalc.uncertainty(load(LOGNORMAL, x="2*$x"), draws=33).figure("mttf").median == pytest.approx(5e4)


def test_a_parameter_is_drawn_once_for_all_its_uses(cli):
    model = LOGNORMAL.replace("{exponential: {rate: $x}}", "{parallel: {n: 2, of: {exponential: {rate: $x}}}}")
    done = cli("uncertainty", "m.yaml", "--json", "--draws", "256", "--at", "1000", "--require", "mttf>1e5", m=model)
    result, failure = json.loads(done.stdout), lambda rate: math.expm1(-1000 * rate) ** 2
    spread, (verdict,) = result["at"][0]["unreliability"], result["requirements"]
    assert abs(spread["mean"] - RATE.expect(failure, ub=1e-2)) <= spread["error"]
    assert [spread["lower"], spread["upper"]] == pytest.approx([failure(each) for each in RATE.ppf([0.05, 0.95])], 2e-3)
    assert verdict["probability"] == pytest.approx(RATE.cdf(1.5e-5), abs=0.5 / 256)
    assert (verdict["status"], done.exit_code, result["at"][0]["time"]) == ("missed", 1, 1000)


def test_invalid_draws_are_counted_and_meet_no_requirement(cli):
    model = ONE_RATE % "{normal: {mean: 1, sd: 1}}" + "\nrequire: mttf > 0"
    done = cli("uncertainty", "m.yaml", "--json", "--draws", "200", m=model)
    result = json.loads(done.stdout)
    assert result["invalid_draws"] == round(200 * stats.norm.cdf(-1)) == 32
    assert (result["requirements"][0]["probability"], result["requirements"][0]["status"]) == (0.84, "undecided")
    assert "32 of 200 draws are invalid" in done.stderr
    assert "m.yaml:3:" in result["invalid"][0]["reason"]


def test_copies_of_a_fitted_law_share_one_draw(cli):
    """The rate is gamma(3, 1200 h), so that a series of two survives with the chance (1 + 2t / 1200)^-3."""
    Path("d.csv").write_text("time,status\n100,F\n200,F\n400,F\n500,S\n")
    fit = "{fit: {data: d.csv, law: exponential}}"
    Path("m.yaml").write_text(f"system: {{series: [{fit}, {fit}]}}")
    found = relcalc.uncertainty("m.yaml", draws=128, at=600).figure("reliability", 600)
    assert found.mean == pytest.approx(1 / 8, rel=0.005)


def test_open_psa_deviates(cli):
    Path("t.xml").write_text(
        """<opsa-mef><define-fault-tree name="t">
        <define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
        <define-basic-event name="a"><parameter name="q"/></define-basic-event>
        <define-basic-event name="b"><parameter name="q"/></define-basic-event>
        <define-parameter name="q"><lognormal-deviate><float value="0.001"/><float value="3"/><float value="0.95"/>
        </lognormal-deviate></define-parameter></define-fault-tree></opsa-mef>"""
    )
    result = json.loads(cli("uncertainty", "t.xml", "--json", "--draws", "33").stdout)
    assert result["probability"]["unreliability"]["median"] == pytest.approx(1e-6 * math.exp(-(SIGMA**2)))
    assert list(result["inputs"]) == ["q"]
    assert not any("at their means" in each for each in result["warnings"])


def test_the_band_is_the_interval_at_each_time():
    model = load(LOGNORMAL)
    band, _ = Study(draws=50).band(model, curves(model, Evaluator()))
    assert np.array(band.reliability) == pytest.approx(np.exp(-np.outer(band.times, RATE.ppf([0.95, 0.05]))))


def test_workers_give_the_same_figures(cli):
    model = LOGNORMAL.replace("parameters: {", "parameters: {y: {uniform: {min: 1, max: 2}}, ").replace("$x", "$x*$y")
    alone, spread = (cli("uncertainty", "m.yaml", "--draws", "32", *more, m=model) for more in ([], ["--jobs", "2"]))
    assert "Knowing x better" in alone.stdout
    assert alone.stdout == spread.stdout


def test_shares_and_errors_of_a_product():
    """For x y z with independent lognormal factors, each share is (exp(its variance) - 1) / (exp(the sum) - 1)."""
    sigmas, inputs, held = np.array([0.5, 0.3, 0.1]), [UncertainInput(name, "") for name in "xyz"], 0
    misses = []
    for seed in range(40):
        points = design.levels(1024, 3, seed)
        values = np.exp(stats.norm.ppf(points) @ sigmas)[:, None]
        (spread,) = statistics.spreads(values, 0 * values, points, inputs, 0.9)
        misses.append(list(spread.shares.values()) - np.expm1(sigmas**2) / math.expm1(0.35))
        held += abs(spread.mean - math.exp(0.35 / 2)) <= spread.error
        held += abs(spread.upper - math.exp(stats.norm.ppf(0.95) * math.sqrt(0.35))) <= spread.upper_error
    assert np.sqrt(np.mean(np.square(misses), axis=0)).max() < 0.03
    assert held >= 0.95 * 80


def test_interpolated_draws_are_right_beside_kinks_jumps_and_invalid_draws():
    levels = design.levels(2048, 1, 1)[:, 0]
    x = stats.norm.ppf(levels)
    margin = 1e-4 - (x - 0.11) ** 2  # above 0 only between two of the first draws
    truth = np.column_stack([np.exp(x), np.abs(x - 1), x > -0.5, np.where(x > 2, np.inf, 1), margin > 0, margin])
    truth[x < -2] = np.nan
    values, solved = np.full_like(truth, np.nan), []

    def solve(rows):
        values[rows] = truth[rows]
        solved.extend(rows)

    interpolation.fill(levels, values, solve, slice(5, 6))
    np.testing.assert_allclose(values, truth, rtol=1e-5)
    assert len(solved) == len(set(solved)) < len(levels) / 2


@pytest.mark.parametrize("jump", [False, True])
def test_a_surface_stands_in_for_draws_only_if_the_figures_are_smooth(jump):
    levels = design.levels(2048, 2, 1)
    x, y = stats.norm.ppf(levels).T
    figure = np.exp(x + np.sin(y)) * np.where(jump & (x > 2.1), 2, 1)
    truth = np.column_stack([x * y, np.full_like(x, np.nan), figure, figure, figure > 1.5, figure - 1.5])
    values, solved = np.full_like(truth, np.nan), []

    def solve(rows):
        values[rows] = truth[rows]
        solved.extend(rows)

    errors = surface.fill(levels, values, solve, slice(5, 6))
    np.testing.assert_allclose(values[:, :5], truth[:, :5], rtol=1e-3, atol=1e-9)
    assert not (np.abs(values - truth) > errors + 1e-12).any()
    assert (len(solved) == len(levels)) if jump else (len(solved) < len(levels) / 2)


@pytest.mark.parametrize("direction", [(1, 0), (0, -1), (1, -1), (-1, -1)])
def test_a_surface_does_not_hide_a_single_invalid_draw(direction):
    levels = design.levels(1024, 2, 3)
    truth = stats.norm.ppf(levels)
    truth[(truth @ direction).argmax()] = np.nan
    values = np.zeros_like(truth)
    surface.fill(levels, values, lambda rows: values.__setitem__(rows, truth[rows]), slice(2, 2))
    np.testing.assert_array_equal(values, truth)


def test_a_narrow_peak_between_set_times_is_found():
    """The part is down at 1000 only if its life, uniform over 1000 hours, ends in the 8 hours before."""
    text = "parameters: {x: {uniform: {min: 600, max: 1600}}}\nsystem: {fixed: {time: $x}, repair: {fixed: {time: 8}}}"
    found = relcalc.uncertainty(load(text), draws=128, at=1000, percentiles=()).figure("unavailability", 1000)
    assert found.mean == pytest.approx(0.008, abs=1 / 256)


def test_a_plain_report_draws_only_what_is_quick(cli):
    Path("d.csv").write_text("time\n" + "\n".join(str(1000 * each) for each in range(3, 15)))
    pump = "{fit: {data: d.csv, law: weibull}, repair: {exponential: {mean: 5}}}"
    done = cli("report", "m.yaml", "-o", "-", m=f"system: {{parallel: {{n: 2, of: {pump}}}}}")
    assert "The band and the intervals of the first failure are left out" in done.stderr
    assert "From 256 draws" in done.stdout
