"""The table of measures against the result's own fields."""

import io
import math

import pytest

import relcalc
from relcalc.analyses.measures import every_figure
from relcalc.formats.yaml.writer import to_yaml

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


@pytest.mark.parametrize(
    ("text", "value", "status"),
    [
        ("$n * 0.1 <= 0.3", 0.3, "met"),
        ("2 * n + success < 10", 10, "missed"),
        ("4 days < MTTF", 100, "met"),
        ("mtbf > mttf + mttr * 90%", 102, "met"),
        ("mtbf > mttf + mttr", 102, "undecided"),
        ("max(-ln(R(1 d)), 0.1) * n >= B1", 0.72, "missed"),
        ("1 - reliability(1e-20) > 0", 0, "undecided"),
        ("mttf / (n - 3) > 1", None, "undecided"),
    ],
)
def test_either_side_is_an_expression(text, value, status):
    head = "time_unit: hours\nparameters: {n: 3, mttf: 1, success: 4}"
    model = relcalc.load(io.StringIO(f"{head}{PUMP.split('require')[0]}require: '{text}'"))
    for each in (model, io.StringIO(to_yaml(model))):
        (found,) = relcalc.evaluate(each).requirements
        assert (found.value, found.status) == (value and pytest.approx(value, rel=1e-12), status)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 * d < 9", "could be the parameter or the unit"),
        ("$d < 5 FIT", "unlike units"),
        ("2 * mtff > 1", "did you mean mttf"),
        ("min(mttf) > 1", "two or more"),
        ("99 < reliability(1)", "at most 1"),
    ],
)
def test_wrong_expressions(text, message):
    with pytest.raises(relcalc.InputError, match=message):
        relcalc.load(io.StringIO(f"time_unit: h\nparameters: {{d: 3 h}}\n{PUMP.split('require')[0]}require: {text}"))
