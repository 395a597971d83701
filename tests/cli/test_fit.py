"""`relcalc fit`, and data files in a model."""

import json
import math
import pickle
from pathlib import Path

import pytest

import relcalc
from relcalc.formats.reader import read_file

# Three failures in 1,200 hours: the exponential mean is 400 hours.
DATA = "Age (h),Status,Site\n100,F,<b>\n200,F,<b>\n400,F,B\n500,S,B\n"
MODEL = "time_unit: days\nsystem: {fit: {data: d.csv, law: exponential}}"


@pytest.fixture(autouse=True)
def data(cli):
    Path("d.csv").write_text(DATA)


@pytest.mark.parametrize("law", ["exponential", "weibull", "lognormal", "normal", "gamma", "gumbel"])
def test_the_last_line_is_the_law_for_a_model_in_any_unit(cli, law):
    line = cli("fit", "d.csv", "--law", law).stdout.splitlines()[-1]
    fitted = json.loads(cli("fit", "-", "--law", law, "--json", input=DATA).stdout)["fits"][0]
    result = json.loads(cli("evaluate", "m.yaml", "--json", m=f"time_unit: days\nsystem:\n{line}").stdout)
    assert 24 * result["mttf"] == pytest.approx(fitted["mttf"], rel=1e-5)


def test_a_group_with_no_fit_does_not_stop_the_others(cli):
    Path("d.csv").write_text(DATA + "50,S,C\n")
    done = cli("fit", "d.csv", "--by", "Site", "--law", "weibull", "--format", "csv")
    assert [line.split(",")[0] for line in done.stdout.splitlines()] == ["group", "<b>", "B"]
    assert (done.exit_code, "group 'C'" in done.stderr) == (3, True)


def test_the_plots(cli):
    done = cli("fit", "d.csv", "--law", "weibull,gamma", "--plot", "-o", "p.svg", charset="ascii")
    assert "".join(line for line in done.stdout.splitlines() if "|" in line or "% +" in line).count("o") == 3
    assert "cannot tell" in done.stdout
    assert "Kaplan-Meier" in Path("p.svg").read_text("utf-8")


def test_a_model_converts_the_ages_and_finds_the_file_beside_it(cli):
    Path("sub").mkdir()
    Path("sub/m.yaml").write_text(MODEL.replace("d.csv", "../d.csv"))
    assert relcalc.evaluate("sub/m.yaml").mttf == pytest.approx(400 / 24)
    Path("c.yaml").write_text(cli("convert", "sub/m.yaml").stdout)
    assert relcalc.evaluate("c.yaml").mttf == pytest.approx(400 / 24)


def test_a_worker_needs_no_data_file(cli):
    Path("m.yaml").write_text(MODEL)
    (template,) = read_file("m.yaml")
    model = template.build()
    Path("d.csv").unlink()
    assert pickle.loads(pickle.dumps(template)).build().system == model.system


@pytest.mark.parametrize(
    ("model", "table", "said"),
    [
        (MODEL, "time,status\n5,F\nsix,F\n", "d.csv:3:1: the time 'six'"),
        (MODEL, "time,status\n5,0\n", "'failed: 0'"),
        (MODEL, "time,status\n5,S\n", "no unit has failed"),
        (MODEL, "km\n5\n", "cannot be converted to 'days'"),
        (MODEL.replace("d.csv", "e.csv"), DATA, "m.yaml:2:16: cannot read e.csv"),
        (MODEL.replace("exponential", "gamma, shape: 2"), DATA, "shape is that of a Weibull"),
        ("system: {series: {parts: d.csv}}", "Part,FIT\nU1,5\n", "d.csv:1:6: 'FIT': the unit 'fit' cannot be"),
    ],
)
def test_errors_in_a_model(cli, model, table, said):
    Path("d.csv").write_text(table)
    done = cli("check", "m.yaml", m=model)
    assert (done.exit_code, said in " ".join(done.stderr.split())) == (2, True), done.stderr


def test_a_parts_list_with_repair(cli):
    Path("p.csv").write_text('Part,Qty,Failure rate (FIT),MTBF (h)\nU1,4,45.5,\nFan,2,,"250,000"\nJ4,0,3,\n')
    model = "time_unit: hours\nsystem: {series: {parts: {data: p.csv, mttr: 10}}}"
    result = json.loads(cli("evaluate", "m.yaml", "--json", m=model).stdout)
    assert result["mttf"] == pytest.approx(1 / (4 * 45.5e-9 + 2 * 4e-6))
    assert result["unavailability"] == pytest.approx(-math.expm1(-4 * math.log1p(45.5e-8) - 2 * math.log1p(4e-5)))


def test_the_report_lists_the_data_and_shades_the_band(cli):
    model = MODEL.replace("}}", ", by: Site, group: <b>}}")
    page = cli("report", "m.yaml", "--draws", "32", "-o", "-", m=model).stdout
    assert "fitted to 2 failures and 0 suspended of &lt;b&gt;" in page
    assert "<b>" not in page
    assert page.count('class="band"') == 2
    assert 'class="band"' not in cli("report", "m.yaml", "--draws", "0", "-o", "-").stdout
