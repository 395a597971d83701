import csv
import io
import json
import math

import pytest
from support import close

from relcalc.analyses.sweep import Sweep
from relcalc.backends import exact
from relcalc.errors import InputError
from relcalc.formats.quantities.ranges import expand
from relcalc.formats.reader import read_text

VOTERS = """
time_unit: hours
parameters: {k: 1, n: 2, rate: 1}
system: {k_of_n: {k: $k, n: $n, of: {exponential: {rate: $rate}}}}
"""


def mttf(k, n, rate=1):
    return sum(1 / (working * rate) for working in range(k, n + 1))


def results(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("2:6", [2, 3, 4, 5, 6]),
        ("3:1", [3, 2, 1]),
        ("4:4", [4]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("-0.3:0.1:0.1", [-0.3, -0.2, -0.1, 0, 0.1]),
        ("1:6:2", [1, 3, 5]),
        ("0:1:lin5", [0, 0.25, 0.5, 0.75, 1]),
        ("1e-6:1e-3:log4", [1e-6, 1e-5, 1e-4, 1e-3]),
        ("2:32:LOG5", [2, 4, 8, 16, 32]),
    ],
)
def test_ranges(text, values):
    assert expand(text, float) == values


@pytest.mark.parametrize(
    "text", ["1:", "1:2:3:4", "0.1:0.5", "1:2:0", "1:2:-1", "1:2:5", "0:1:log3", "1:2:lin1", "1:1e12"]
)
def test_wrong_ranges(text):
    with pytest.raises(InputError):
        expand(text, float)


def test_the_last_axis_changes_fastest(cli):
    lines = results(cli("sweep", "--json", "--vary", "n=1:3", "--vary", "rate=24 /day,2", input=VOTERS))
    points = [{"n": n, "rate": rate} for n in (1, 2, 3) for rate in (1, 2)]
    assert [line["parameters"] for line in lines] == points
    assert [line["mttf"] for line in lines] == [close(mttf(1, **point), 1e-9) for point in points]


def test_minimize_names_the_cheapest_design_that_passes(cli):
    options = ["--vary", "n=1:4", "--vary", "rate=0.5,1", "--require", "mttf > 2.05", "--minimize", "n + 3/rate"]
    shown = cli("sweep", *options, input=VOTERS)
    assert shown.exit_code == 0
    assert "4 of 8 designs" in shown.stdout
    assert "cheapest is n = 4, rate = 1" in shown.stdout
    piped = cli("sweep", "--json", *options, input=VOTERS)
    assert [line["cost"] for line in results(piped)] == [7, 4, 8, 5, 9, 6, 10, 7]
    assert "cheapest is n = 4, rate = 1" in piped.stderr


def test_the_status_is_1_when_no_design_passes(cli):
    assert cli("sweep", "--vary", "n=1:2", "--require", "mttf > 9", input=VOTERS).exit_code == 1


def test_an_invalid_point_loses_no_other(cli):
    options = ["--set", "k=3", "--vary", "n=2:4"]
    done = cli("sweep", "--json", *options, input=VOTERS)
    assert [line["mttf"] for line in results(done)] == [close(mttf(3, n), 1e-9) for n in (3, 4)]
    assert done.exit_code == 2
    assert "with n = 2" in done.stderr
    rows = list(csv.DictReader(io.StringIO(cli("sweep", "--format", "csv", *options, input=VOTERS).stdout)))
    assert [(row["n"], bool(row["mttf"]), bool(row["problem"])) for row in rows] == [
        ("2", False, True),
        ("3", True, False),
        ("4", True, False),
    ]
    assert cli("sweep", *options, input=VOTERS).stdout.splitlines()[1].split() == ["2", "invalid"]


def test_times_that_use_a_parameter_follow_it(cli):
    done = cli("sweep", "--format", "csv", "--set", "n=1", "--vary", "rate=1,4", "--at", "1/$rate", input=VOTERS)
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert [float(row["time(#1)"]) for row in rows] == [1, 0.25]
    assert [float(row["reliability(#1)"]) for row in rows] == [close(math.exp(-1), 1e-9)] * 2


def test_a_parameter_may_be_called_like_a_column(cli):
    model = "parameters: {mttf: 1}\nsystem: {series: {n: 2, of: {exponential: {mean: $mttf}}}}"
    (row,) = csv.DictReader(io.StringIO(cli("sweep", "--format", "csv", "--vary", "mttf=6", input=model).stdout))
    assert (float(row["$mttf"]), float(row["mttf"])) == (6, close(3, 1e-9))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--vary", "rat=1"], "did you mean rate"),
        (["--vary", "n=1", "--vary", "n=2"], "twice"),
        (["--vary", "n=1", "--set", "n=2"], "both"),
        (["--vary", "n=1:3", "--vary", "k=1:$n"], "also varies"),
        (["--vary", "rate=1:5 /day:lin3"], "unit"),
        (["--vary", "n=1:2000", "--vary", "rate=1:2000"], "limit"),
        (["--vary", "n=1", "--minimize", "n"], "--require"),
        (["--vary", "n=1", "--require", "mttf>1", "--minimize", "m"], "--minimize"),
    ],
)
def test_wrong_sweeps_are_refused_before_they_start(cli, options, said):
    done = cli("sweep", *options, input=VOTERS)
    assert (done.exit_code, done.stdout) == (2, "")
    assert said in done.stderr


def test_an_untouched_subtree_is_solved_once(cli, monkeypatch):
    kinds, solve = [], exact.EXACT.first_failure
    monkeypatch.setattr(exact.EXACT, "first_failure", lambda node, on: kinds.append(node.kind) or solve(node, on))
    model = """
    parameters: {rate: 1}
    system: {series: [{exponential: {rate: $rate}}, {parallel: {n: 2, of: {weibull: {shape: 1.37, scale: 2.9}}}}]}
    """
    cli("sweep", "--vary", "rate=1:5", input=model)
    assert (kinds.count("series"), kinds.count("parallel")) == (5, 1)


def test_jobs_change_nothing(cli):
    options = ["--json", "--vary", "n=0:3", "--method", "montecarlo", "--samples", "500"]
    alone, spread = (cli("sweep", *options, *jobs, input=VOTERS) for jobs in ([], ["--jobs", "2"]))
    assert len(results(alone)) == 3
    assert (spread.stdout, spread.stderr, spread.exit_code) == (alone.stdout, alone.stderr, alone.exit_code)


def test_csv_keeps_one_header_when_a_point_never_fails(cli):
    done = cli("sweep", "--format", "csv", "--set", "n=1", "--vary", "rate=1,0", input=VOTERS)
    finite, never = csv.DictReader(io.StringIO(done.stdout))
    assert (float(finite["mttf"]), never["mttf"]) == (close(1, 1e-9), "inf")


def test_points_have_rows_even_if_none_is_valid(cli):
    options = ["--set", "k=2", "--vary", "n=0,1"]
    rows = csv.DictReader(io.StringIO(cli("sweep", "--format", "csv", *options, input=VOTERS).stdout))
    assert [(row["n"], bool(row["problem"])) for row in rows] == [("0", True), ("1", True)]
    assert cli("sweep", *options, input=VOTERS).stdout.count("invalid") == 2


def test_columns_that_were_not_asked_for_give_way_to_the_width(cli):
    model = """
    parameters: {life: 1}
    system: {exponential: {mean: $life}, repair: {exponential: {mean: 1}}}
    report: {at: [1, 2, 3]}
    require: [mttr < 2, R(3) > 0.1]
    """
    head, *rest = cli("sweep", "--vary", "life=8,9", input=model).stdout.splitlines()
    assert max(map(len, [head, *rest])) <= 80
    assert {"MTTR", "R(3)", "Verdict"} <= set(head.split())
    assert "A(1)" not in head
    assert "A(1)" in rest[3]
    assert "A(4)" in cli("sweep", "--vary", "life=8,9", "--at", "1:4", input=model).stdout.splitlines()[0]


def test_workers_give_the_first_rows_without_waiting_for_many():
    class Recorder(list):
        def map(self, work, tasks):
            self.extend(tasks)
            return []

    (template,), tasks = read_text(VOTERS), Recorder()
    list(Sweep(template, {}, {"rate": range(1, 5001)}, None, "auto", None).designs(tasks))
    assert [index for task in tasks for index in task] == list(range(5000))
    assert (len(tasks[0]), len(tasks[-2])) == (1, 50)


def test_a_time_is_not_shown_without_its_reliability(cli):
    model = "parameters: {m: 1}\nsystem: {exponential: {rate: 1}}\nreport: {at: [$m, 2 * $m, 3 * $m, 4 * $m]}"
    heads = cli("sweep", "--vary", "m=1,2", input=model).stdout.splitlines()[0].split()
    assert heads == ["m", "MTTF", "t1", "R(t1)", "t2", "R(t2)"]


def test_every_value_must_have_the_right_kind_of_unit(cli):
    model = "time_unit: hours\nparameters: {life: 2 days}\nsystem: {exponential: {mean: $life}}"
    done = cli("sweep", "--vary", "life=1 h,5 FIT,2 h", input=model)
    assert (done.exit_code, done.stdout) == (2, "")
    assert "is a rate" in done.stderr
    lines = results(cli("sweep", "--json", "--vary", "life=[1 day, 3, 2 * $life]", input=model))
    assert [line["mttf"] for line in lines] == [close(hours, 1e-9) for hours in (24, 3, 96)]


def test_one_option_may_name_several_parameters(cli):
    lines = results(cli("sweep", "--json", "--set", "k=2,rate=4", "--vary", "n=2,3", input=VOTERS))
    assert [line["mttf"] for line in lines] == [close(mttf(2, n, 4), 1e-9) for n in (2, 3)]
