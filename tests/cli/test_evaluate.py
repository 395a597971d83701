import csv
import io
import json
import math
from dataclasses import replace

import pytest
from support import close, run

from relcalc.rendering.terminal.summary import summary
from relcalc.rendering.text import Look, width_of

PAIR = """
name: Pair
time_unit: years
parameters: {n: 2, rate: 1}
system: {parallel: {n: $n, of: {name: unit, exponential: {rate: $rate}}}}
"""
WRONG = "system:\n  weibull: {shape: 2, scael: 5}\n"
BRIDGE = """
blocks: {supply: {exponential: {rate: 1}, shared: true}, line: {series: [supply, {exponential: {rate: 1}}]}}
system: {parallel: [line, line]}
"""


def line_of(text, start):
    return next(line for line in text.splitlines() if line.startswith(start)).split()


def test_the_table_fits_one_screen(cli):
    done = cli("evaluate", "pair.yaml", "--at", "1e-12,1", pair=PAIR)
    assert (done.exit_code, done.stderr) == (0, "")
    assert line_of(done.stdout, "MTTF") == ["MTTF", "1.5", "years"]
    assert line_of(done.stdout, "1e-12")[1:5] == ["1", "-", "1e-24", "1e-24"]
    assert f"{1 - (1 - math.exp(-1)) ** 2:.6f}" in done.stdout
    assert "replaced" in done.stdout
    lines = done.stdout.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80


def test_options_take_units_ranges_and_repeats(cli):
    options = ["--at", "6 months,0:2", "--at", "8760 h", "--percentiles", "50%", "--reliability", "95%"]
    done = cli("evaluate", "pair.yaml", "--json", *options, "--set", "n=5", "--set", "n=1", pair=PAIR)
    result = json.loads(done.stdout)
    assert [point["time"] for point in result["at"]] == [0.5, 0, 1, 2, 1]
    assert result["percentiles"][0]["time"] == close(math.log(2), 1e-9)
    assert result["time_to_reliability"][0]["time"] == close(-math.log(0.95), 1e-9)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--at", "-1"], "--at -1"),
        (["--at", "nan"], "--at nan"),
        (["--at", "1,,2"], "missing"),
        (["--at", "1,000"], "thousand"),
        (["--at", "5 FIT"], "--at 5 FIT"),
        (["--percentiles", "100"], "--percentiles"),
        (["--reliability", "95"], "between 0 and 1"),
        (["--samples", "0"], "--samples"),
        (["--samples", "inf"], "--samples"),
        (["--seed", "1.5"], "--seed"),
        (["--set", "n"], "NAME=VALUE"),
        (["--set", "m=1"], "no such parameter"),
        (["--require", "mttf = 5"], "--require"),
        (["--method", "guess"], "montecarlo"),
        (["--json", "--format", "csv"], "contradict"),
        (["--json", "--plot"], "--plot"),
        (["--jobs", "2", "--scheduler", "ADDRESS"], "not both"),
    ],
)
def test_wrong_options_are_refused(cli, options, said):
    done = cli("evaluate", "pair.yaml", *options, pair=PAIR)
    assert (done.exit_code, done.stdout) == (2, "")
    assert said in done.stderr


def test_an_error_shows_its_place_line_caret_and_hint(cli):
    first, source, caret, hint = cli("evaluate", "wrong.yaml", wrong=WRONG).stderr.splitlines()
    assert first.startswith("wrong.yaml:2:23: ")
    assert source[caret.index("^") :].startswith("scael")
    assert "scale" in hint


def test_a_long_line_is_clipped_round_the_error(cli):
    units = "{exponential: {rate: 1}}, " * 50
    done = cli("check", input=f"system: {{series: [{units}nowhere, {units}]}}")
    _, source, caret, *_ = done.stderr.splitlines()
    assert len(source) <= 80
    assert source[caret.index("^") :].startswith("nowhere")


def test_every_file_and_document_is_tried_and_the_worst_status_wins(cli):
    files = ["wrong.yaml", "missing.yaml", "two.yaml"]
    done = cli("evaluate", *files, "--json", wrong=WRONG, two=f"{PAIR}---\n{WRONG}---\n{PAIR}")
    assert [json.loads(line)["file"] for line in done.stdout.splitlines()] == ["two.yaml#1", "two.yaml#3"]
    assert done.exit_code == 2
    assert "missing.yaml" in done.stderr
    assert cli("evaluate", "bridge.yaml", "wrong.yaml", "--method", "pearson", bridge=BRIDGE).exit_code == 3


@pytest.mark.parametrize("file", [["-"], []])
def test_standard_input(cli, file):
    assert json.loads(cli("evaluate", *file, "--json", input=PAIR.encode("utf-16")).stdout)["mttf"] == close(1.5, 1e-9)
    assert "empty" in cli("evaluate", *file, input="").stderr


@pytest.mark.parametrize(
    ("options", "status", "verdict"),
    [
        (["--require", "mttf >= 1.4"], 0, "met"),
        (["--require", "mttf >= 19 months"], 1, "missed"),
        (["--require", "mttf >= 1.499", "--method", "montecarlo", "--samples", "1e3"], 1, "undecided"),
        (["--require", "mttf >= 1", "--method", "pearson"], 1, "undecided"),
        (["--require", "mttr < 1"], 1, "undecided"),
    ],
)
def test_requirements_set_the_status(cli, options, status, verdict):
    done = cli("evaluate", "pair.yaml", *options, pair=PAIR)
    assert done.exit_code == status
    assert line_of(done.stdout, options[1])[-1] == verdict
    assert (f"requirement {verdict}" in done.stderr) == bool(status)


def test_a_simulated_zero_is_a_bound_and_the_last_samples_wins(cli):
    options = ["--method", "montecarlo", "--samples", "50", "--samples", "1000", "--at", "1e-9"]
    text = cli("evaluate", "pair.yaml", *options, pair=PAIR, charset="ascii").stdout
    _, above, _, below, bound, *_ = line_of(text, "1e-9")
    assert (above, below) == (">", "<")
    assert 1 - 0.05 ** (1 / 1000) <= float(bound) < 0.005
    assert "1,000 histories" in text
    assert "+/-" in text


def test_an_option_without_effect_is_pointed_out(cli):
    assert "--seed had no effect" in cli("evaluate", "pair.yaml", "--seed", "3", pair=PAIR).stderr


def test_fixed_probabilities_lead_with_the_probability(cli):
    text = cli("evaluate", input="system: {parallel: {n: 2, of: {probability: {failure: 1e-10}}}}").stdout
    assert text.splitlines()[0].split() == ["Probability", "of", "failure", "1e-20"]
    assert "inf" not in text


def test_repair_adds_availability_and_changes_the_meaning_of_mtbf(cli):
    text = cli("evaluate", input="system: {exponential: {mean: 99}, repair: {exponential: {mean: 1}}}").stdout
    assert [line_of(text, key)[-1] for key in ("MTTF", "MTBF", "MTTR", "Availability")] == ["99", "100", "1", "0.99"]
    assert "first failure" in text


def test_an_infinite_life_is_called_so(cli):
    text = cli("evaluate", input="system: {parallel: [{exponential: {rate: 0}}, {exponential: {rate: 1}}]}").stdout
    assert line_of(text, "MTTF") == ["MTTF", "infinite"]


def test_names_stay_text(cli):
    model = 'name: "=[red]Kühl\\e[2J\\u202e泵"\nsystem: {name: "@a\\nb", exponential: {rate: 1}}'.encode()
    shown = cli("evaluate", "--tree", input=model, charset="cp1252").stdout
    assert shown.splitlines()[0] == "=[red]Kühl\\x1b[2J\\u202e\\u6cf5"
    assert "@a b" in shown
    (row,) = csv.DictReader(io.StringIO(cli("evaluate", "--format", "csv", input=model).stdout))
    assert row["name"] == "'=[red]Kühl\\x1b[2J\\u202e泵"
    assert json.loads(cli("evaluate", "--json", input=model).stdout)["name"] == "=[red]Kühl\x1b[2J\u202e泵"


def test_csv_has_one_header_for_unlike_files(cli):
    done = cli("evaluate", "a.yaml", "b.yaml", "--format", "csv", a=PAIR, b=PAIR + "report: {at: [2]}")
    first, second = csv.DictReader(io.StringIO(done.stdout))
    assert (first["file"], first["reliability(2)"]) == ("a.yaml", "")
    assert float(second["unreliability(2)"]) == close((1 - math.exp(-2)) ** 2, 1e-9)


def test_compare_shows_deviations_and_the_reference_decides(cli):
    methods = ["--method", "pearson,exact", "--method", "montecarlo", "--samples", "2000"]
    done = cli("compare", *methods, "--require", "mttf > 1.499", input=PAIR)
    assert done.exit_code == 0
    assert line_of(done.stdout, "  ") == ["pearson", "exact", "(reference)", "montecarlo"]
    assert line_of(done.stdout, "mttf >")[3:] == ["undecided", "met", "undecided"]
    rows = csv.DictReader(io.StringIO(cli("compare", *methods, "--format", "csv", input=PAIR).stdout))
    for row in rows:
        assert float(row["mttf_deviation"]) == pytest.approx(float(row["mttf"]) / 1.5 - 1, abs=1e-12)


def test_plot_goes_with_the_table_in_any_terminal(cli):
    plain, plotted = (cli("evaluate", *flag, input=PAIR, charset="ascii").stdout for flag in ([], ["--plot"]))
    assert set(plain.splitlines()) < set(plotted.splitlines())
    assert "\\u" not in plotted
    assert max(map(len, plotted.splitlines())) <= 80


def test_importance_in_each_format(cli):
    model = """
    system:
      series:
        - {name: a, probability: {failure: 0.1}}
        - parallel: {n: 2, of: {name: b, probability: {failure: 0.5}}}
    """
    total = 1 - 0.9 * 0.75
    assert line_of(cli("importance", input=model).stdout, "b ")[:6] == [
        "b",
        "(1",
        "of",
        "2)",
        "0.45",
        f"{0.225 / total:.4}",
    ]
    _, row = csv.DictReader(io.StringIO(cli("importance", "--format", "csv", input=model).stdout))
    assert (row["name"], float(row["raw"])) == ("a", close(1 / total, 1e-12))
    lines = cli("importance", "--json", "--at", "1,6 months", input=PAIR).stdout.splitlines()
    assert [json.loads(line)["time"] for line in lines] == [1, 0.5]
    assert "--at" in cli("importance", input=PAIR).stderr


def test_the_raw_moments_are_listed(cli):
    text = cli("evaluate", input="system: {exponential: {mean: 10}}").stdout
    assert " ".join(line_of(text, "Raw moments")[5:]) == "10, 200, 6000, 240000"


def test_a_requirement_shows_its_unit_and_why_it_has_no_value(cli):
    asked = ["--require", "mttf > 20 months", "--require", "hazard(0) < 1", "--require", "availability > 0.9"]
    done = cli("evaluate", "--set", "n=1", *asked, input=PAIR)
    assert line_of(done.stdout, "mttf >")[-3:] == ["1", "years", "missed"]
    assert line_of(done.stdout, "hazard")[3:][-3:-1] == ["per", "year"]
    assert "the value is 1 years" in done.stderr
    assert "see 'repair'" in done.stderr


def test_the_unavailability_is_also_a_time_a_year(cli):
    model = "system: {exponential: {mean: 99999}, repair: {exponential: {mean: 1}}}"
    assert "1e-5 (5.26 minutes a year)" in cli("evaluate", input=f"time_unit: days\n{model}").stdout
    assert "a year" not in cli("evaluate", input=f"time_unit: cycles\n{model}").stdout


def test_long_run_figures_that_were_not_found_are_called_so():
    whole = run("time_unit: hours\nsystem: {exponential: {mean: 99}, repair: {exponential: {mean: 1}}}")
    partial = replace(whole, **dict.fromkeys(("mtbf", "mttr", "availability", "unavailability", "mean_up_time")))
    text = "\n".join(summary(partial, Look()))
    assert [line_of(text, key)[1:] for key in ("MTBF", "MTTR", "Availability")] == [["not", "found"]] * 3


def test_a_limit_keeps_its_digits_and_accounts_for_every_system(cli):
    def shown(keys):
        model = f"system: {{series_parallel: {{order: 3, of: {{exponential: {{rate: 1}}}}, {keys}}}}}"
        return cli("evaluate", "--method", "radner", input=model).stdout

    # With groups of two, the fixed point is the golden section.
    text = shown("series_size: 2, parallel_size: 2")
    assert line_of(text, "MTTF")[1] == f"{-math.log((math.sqrt(5) - 1) / 2):.6g}"
    assert "Accuracy: the limit for infinite order" in text
    assert "gradually" not in text
    assert line_of(shown("series_size: 1, parallel_size: 2"), "never") == ["never", "1"]
    lines = shown("series_size: 2, parallel_size: 2, connections: {exponential: {rate: 0.1}}").splitlines()
    rest = next(place for place, line in enumerate(lines) if line.startswith("gradually"))
    assert sum(float(line.split()[-1]) for line in lines[rest - 1 : rest + 1]) == close(1, 1e-5)


def test_compare_takes_no_ratio_of_skewness(cli):
    text = cli("compare", "--method", "exact,Monte-Carlo", "--samples", "100", input=PAIR).stdout
    assert "%" in line_of(text, "SD")[-1]
    assert "%" not in line_of(text, "Skewness")[-1]


def test_wide_characters_keep_to_the_width(cli):
    name = " ".join(["冷却ポンプ"] * 12)
    model = f"name: {name}\nsystem: {{series: {{n: 2, of: {{name: {name.replace(' ', '')}, fixed: {{time: 1}}}}}}}}"
    for command in (["check"], ["evaluate", "--tree"]):
        assert max(map(width_of, cli(*command, input=model).stdout.splitlines())) <= 80


def test_a_list_may_be_written_as_in_a_file(cli):
    points = json.loads(cli("evaluate", "--json", "--at", "[1, 5]", input=PAIR).stdout)["at"]
    assert [point["time"] for point in points] == [1, 5]


@pytest.mark.parametrize(
    ("args", "said"),
    [
        (["evaluate", "pair.yaml", "--at", "1", "5"], "commas between"),
        (["evaluate", "transponder"], "relcalc example transponder | relcalc"),
        (["evaluate", "pair.yaml", "--method", "exact,pearson"], "relcalc compare"),
        (["evaluate", "pair.yaml", "--require", "mttf"], "in quotes"),
        (["evaluate", "pair.yaml", "--require", "mttf > 1 and R(1) > 0.5"], "one by one"),
        (["sweep", "pair.yaml", "--vary", "n=2-4"], "2:4"),
        (["sweep", "pair.yaml", "--vary", "n=2..4"], "2:4"),
        (["report", "pair.yaml", "-o", "review.pdf"], "HTML"),
        (["convert", "pair.yaml", "-o", "pair.yaml"], "overwrite"),
        (["help"], "--help"),
    ],
)
def test_slips_on_the_command_line_get_their_remedy(cli, args, said):
    done = cli(*args, pair=PAIR)
    assert done.exit_code == 2
    assert said in " ".join(done.stderr.split())
