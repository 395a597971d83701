"""The curves, the time that they span, and the charts made of them."""

import math

import pytest
from support import close, model

from relcalc.analyses.curves import curves, overlay
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError
from relcalc.evaluator.walk import Evaluator
from relcalc.rendering.plots.axes import Axis
from relcalc.rendering.plots.charts import charts
from relcalc.rendering.terminal.plot import plot
from relcalc.rendering.text import Look

UNIT = "{exponential: {rate: 1}}"


def of(system, method="auto", **options):
    return curves(model(f"system: {system}"), Evaluator(method, Sampling(4000)), **options)


def test_the_curves_are_the_distribution():
    found = of("{weibull: {shape: 2, scale: 3}}")
    assert found.span.start == 0
    assert 0.001 < math.exp(-((found.span.end / 3) ** 2)) < 0.005
    for point in found.points[1:]:
        x = point.time / 3
        assert point.unreliability == close(-math.expm1(-x * x), 1e-12)
        assert point.hazard == close(2 * x / 3, 1e-12)
        assert point.density == close(2 * x / 3 * math.exp(-x * x), 1e-12)


def test_a_step_is_upright():
    found = of("{fixed: {time: 5}}")
    last_working = max(point.time for point in found.points if point.reliability == 1)
    first_failed = min(point.time for point in found.points if point.reliability == 0)
    assert (last_working, first_failed) == (close(5, 1e-9), 5)
    assert found.jumps and 5.5 < found.span.end < 10


@pytest.mark.parametrize(
    "system",
    [
        f"{{parallel: [{UNIT}, {{probability: {{failure: 1e-20}}}}]}}",
        f"{{series: [{UNIT}, {{probability: {{success: 1e-20}}}}]}}",
    ],
)
def test_the_span_follows_the_failures_that_come_after_the_start(system):
    assert of(system).span == (0, close(of(UNIT).span.end, 1e-6), False)


def test_a_narrow_life_is_enlarged():
    start, end, _ = of("{normal: {mean: 1000, sd: 1}}").span
    assert 990 < start < 997 and 1002 < end < 1010


def test_the_axis_is_logarithmic_where_a_linear_one_would_hide_the_median_or_the_mission():
    assert of("{lognormal: {mu: 0, sigma: 4}}").span.logarithmic
    found = of("{exponential: {rate: 1e-20}}", at=[10])
    assert found.span.logarithmic and found.span.start < 10
    assert len(charts([found])[1].marks(found)) == 1
    assert of("{exponential: {rate: 1e-20}}", until=10).span == (0, 10, False)


def test_simulated_curves_have_intervals_and_no_hazard_without_survivors():
    found = of(UNIT, "montecarlo")
    assert all(abs(point.reliability - math.exp(-point.time)) <= 2 * point.error for point in found.points)
    assert found.points[-1].hazard is None
    assert charts([found])[0].band(found)


def test_an_overlay_converts_to_the_first_time_unit():
    texts = ["time_unit: days\nsystem: {exponential: {mean: 2}}", "time_unit: h\nsystem: {exponential: {mean: 48}}"]
    first, second = overlay([(model(text), Evaluator()) for text in texts])
    assert first.span == second.span and second.time_unit == "days"
    assert second.points[-1].reliability == close(math.exp(-second.span.end / 2), 1e-12)
    assert second.points[-1].hazard == close(0.5, 1e-12)
    with pytest.raises(InputError, match="time units"):
        overlay([(model(text), Evaluator()) for text in (texts[0], f"system: {UNIT}")])


@pytest.mark.parametrize("until", [None, 1e-290, 1e290])
@pytest.mark.parametrize(
    "system",
    [
        "{fixed: {time: 0}}",
        "{probability: {failure: 0}}",
        "{weibull: {shape: 0.05, scale: 1e-9}}",
        "{weibull: {shape: 0.5, scale: 1, location: 1e9}}",
        "{uniform: {min: 1, max: 1.000001}}",
        "{exponential: {rate: 1e-250}}",
    ],
)
def test_every_chart_can_be_drawn(system, until):
    found = of(system, until=until)
    for chart in charts([found]):
        assert 1 <= len(chart.time.ticks()) <= 8 and 1 <= len(chart.scale.ticks()) <= 8
        assert all(0 <= x <= 1 and math.isfinite(y) for trace in chart.line(found) for x, y in trace)


def test_ticks_are_round_and_distinct():
    assert [text for _, text in Axis(0, 0.3).ticks(3)] == ["0", "0.1", "0.2", "0.3"]
    assert [text for _, text in Axis(1e6, 1e6 + 2).ticks(2)] == ["1e6", "1000001", "1000002"]
    assert [text for _, text in Axis(1e-12, 1, logarithmic=True).ticks(2)] == ["1e-12", "1e-6", "1"]


@pytest.mark.parametrize("look", [Look(80), Look(40), Look(80, "ascii"), Look(80, "cp437")])
def test_the_terminal_plot_falls_where_the_system_fails(look):
    lines = plot(of("{fixed: {time: 4}}"), look)
    assert all(len(line) <= look.width for line in lines)
    assert "".join(lines).isascii() == (look.encoding != "utf-8")
    middle, labels = lines[6], lines[-2]
    assert abs(len(middle) - 1 - labels.index("4")) <= 1


def test_the_terminal_says_when_there_is_nothing_to_draw():
    assert "constant" in plot(of("{probability: {failure: 0.1}}"), Look())[0]
