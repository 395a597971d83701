"""The table of measures against the result's own fields."""

import io
import math

import pytest

import relcalc
from relcalc.analyses.measures import every_figure

PUMP = """
system: {exponential: {rate: 0.01}, repair: {exponential: {rate: 0.5}}}
require: [time_to_reliability(90%) > 10, mean_up_time < 99, hazard(3) < 0.02]
"""


def test_every_figure_stands_at_its_path_in_the_json():
    result = relcalc.evaluate(io.StringIO(PUMP), at=[1, 2], reliability=0.5)
    figures = [each for each in every_figure(result) if each.value is not None]
    assert {"mttf", "b", "time_to_reliability", "hazard", "availability"} <= {each.measure.name for each in figures}
    for figure in figures:
        found = result.to_dict()
        for step in figure.path:
            found = found[step]
        assert found == figure.value


def test_a_requirement_gets_a_figure_that_the_report_does_not_ask_for():
    result = relcalc.evaluate(io.StringIO(PUMP))
    assert [each.value for each in result.requirements] == pytest.approx([-100 * math.log(0.9), 100, 0.01], rel=1e-9)
    assert [each.status for each in result.requirements] == ["met", "missed", "met"]
    assert result.at == result.time_to_reliability == ()
