"""A figure that is missing, or that its data contradict, says so."""

import pytest
from click.testing import CliRunner
from scipy import stats
from support import model, run

from relcalc.cli.program import program
from relcalc.formats.yaml.writer import to_yaml

OUTLIER = [3, *[10] * 4, *[11] * 4, *[12] * 3, *[24] * 8]
PUMP = "{exponential: {mean: 9}, repair: {exponential: {mean: 1}}}"


@pytest.mark.parametrize(
    ("system", "reason"),
    [
        (f"{{measured: {{times: {OUTLIER}}}}}", "F(3) = 0"),
        (f"{{measured: {{times: {[127 - time for time in OUTLIER]}}}}}", "R(124) = 0"),
        (f"{{exponential: {{mean: 900}}, repair: {{measured: {{times: {OUTLIER}}}}}}}", "repair time"),
    ],
)
def test_a_law_that_contradicts_its_data_decides_nothing(system, reason):
    result = run(f"system: {system}\nrequire: mttf > 1")
    assert any(reason in warning for warning in result.warnings)
    assert result.requirements[0].status == "undecided"


def test_a_law_that_agrees_with_its_data_is_trusted():
    times = stats.gamma(9).ppf([(rank + 0.5) / 40 for rank in range(40)]).round(2).tolist()
    result = run(f"system: {{measured: {{times: {times}}}}}\nrequire: mttf > 1")
    assert (result.warnings, result.requirements[0].status) == ((), "met")


def test_a_written_model_keeps_its_measured_times():
    assert "contradicts" in " ".join(run(to_yaml(model(f"system: {{measured: {{times: {OUTLIER}}}}}"))).warnings)


@pytest.mark.parametrize(
    ("system", "reason"),
    [
        (f"series: [{PUMP}, {{name: seal, probability: {{failure: 0.01}}}}]", "'seal' may be failed from the start"),
        (f"series: [{PUMP}, {{name: case, exponential: {{mean: 99}}}}]", "'case' is not restored"),
        (f"standby: {{n: 2, switch: 0.9, of: {PUMP}}}", "standby can go down for good"),
        (f"parallel: [{PUMP}, {{exponential: {{rate: 0}}}}]", "stops failing"),
        ("uniform: {min: 0, max: 1}", "The hazard is left out at time 2"),
    ],
)
def test_a_missing_figure_says_why(system, reason):
    (warning,) = run(f"system: {{{system}}}", at=2).warnings
    assert reason in warning


@pytest.mark.parametrize(("load", "status"), [(0, 0), (0.1, 2)])
def test_importance_picks_time_zero_only_for_a_model_that_never_changes(load, status):
    text = f"system: {{parallel: {{n: 2, load_sharing: {load}, of: {{probability: {{failure: 0.1}}}}}}}}"
    assert CliRunner().invoke(program, ["importance", "-"], input=text).exit_code == status
    assert (run(text).probability is None) == bool(load)
