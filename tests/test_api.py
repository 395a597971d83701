"""The Python interface, which programs are written against."""

import io
import json
import math
import subprocess
import sys

import pytest
from support import SPECS, close, model, run

import relcalc

PAIR = "parameters: {rate: 1}\nsystem: {parallel: {n: 2, of: {exponential: {rate: $rate}}}}"
EITHER = "{choice: [" + ", ".join(f"{{fixed: {{time: {time}}}}}" for time in range(120)) + "]}"


def test_the_public_names():
    names = ["Comparison", "InputError", "Model", "RelcalcError", "Result", "UnsolvableError"]
    functions = ["compare", "cut_sets", "evaluate", "fit", "importance", "load", "optimize", "uncertainty"]
    assert dir(relcalc) == [*names, "__version__", *functions]
    assert isinstance(model(PAIR), relcalc.Model)
    assert isinstance(run(PAIR), relcalc.Result)
    assert isinstance(relcalc.compare(model(PAIR), ["exact"]), relcalc.Comparison)


def test_importing_the_package_loads_no_numpy():
    script = "import sys, relcalc; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_paths_and_streams_load_alike(tmp_path):
    path = tmp_path / "pair.yaml"
    path.write_text(PAIR)
    for source in (path, str(path), io.StringIO(PAIR), io.BytesIO(PAIR.encode("utf-16"))):
        assert relcalc.evaluate(relcalc.load(source, {"rate": "1/2"})).mttf == close(3, 1e-12)
    assert relcalc.evaluate(path).mttf == close(1.5, 1e-12)


def test_lists_keep_their_order_and_the_json_is_strict():
    result = run(PAIR, at=[2, 0, 1], percentiles=[90, 1e-10], reliability=0.999999999999)
    assert [point.unreliability for point in result.at] == close([math.expm1(-t) ** 2 for t in (2, 0, 1)], 1e-13)
    assert [row.time for row in result.percentiles] == close([-math.log1p(-math.sqrt(p)) for p in (0.9, 1e-12)], 1e-12)
    assert result.time_to_reliability[0].time == close(-math.log1p(-1e-6), 1e-12)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["format"] == 1


def test_the_tree_lists_a_block_once():
    text = "blocks: {pair: {parallel: {n: 2, of: {exponential: {rate: 1}}}}}\nsystem: {series: [pair, pair]}"
    nodes = run(text, tree=True).nodes
    assert [node.path for node in nodes] == ["system", "system/pair[1]", "system/pair[1]/exponential", "system/pair[2]"]
    assert [node.mttf for node in nodes] == close([11 / 12, 1.5, 1, 1.5], 1e-12)


def test_compare_measures_against_the_most_accurate_method():
    comparison = relcalc.compare(SPECS / "transponder-tmr.yaml", ["pearson", "montecarlo", "exact"], samples=1000)
    assert comparison.reference == "exact"
    assert [result.method for result in comparison.results] == ["pearson", "montecarlo", "exact"]
    assert comparison.results[0].mttf_deviation == close(4.367577433871956 / 4.376228439856677 - 1, 1e-4)
    assert relcalc.compare(model(PAIR), ["pearson", "montecarlo"], samples=1000).reference == "montecarlo"


def test_compare_skips_only_methods_that_were_not_named():
    immortal = model("system: {parallel: [{probability: {failure: 0.5}}, {exponential: {rate: 1}}]}")
    assert "never fail" in relcalc.compare(immortal, samples=1000).skipped["pearson"]
    with pytest.raises(relcalc.UnsolvableError, match="never fail"):
        relcalc.compare(immortal, ["exact", "pearson"])


@pytest.mark.parametrize(
    "options",
    [
        {"at": -1},
        {"at": "5"},
        {"at": [math.nan]},
        {"percentiles": 100},
        {"reliability": 95},
        {"samples": 0.5},
        {"seed": -1},
        {"method": "guess"},
    ],
)
def test_a_wrong_argument_is_named(options):
    with pytest.raises(relcalc.InputError, match=next(iter(options))):
        run(PAIR, **options)


def test_a_wrong_model_lists_its_problems():
    with pytest.raises(relcalc.InputError) as caught:
        model("system:\n  series:\n    - exponential: {rate: -1}\n    - pmup\n")
    assert [problem.place.line for problem in caught.value.problems] == [3, 4]


def test_an_impossible_age_is_refused_once():
    with pytest.raises(relcalc.UnsolvableError, match="no chance of surviving") as caught:
        run("system: {name: fuse, fixed: {time: 1}, age: 2}")
    assert "fuse" in str(caught.value)
    assert "simulation" not in str(caught.value)


@pytest.mark.parametrize(
    "group",
    [
        "standby: {n: 300, dormancy: 0.1, of: {weibull: {shape: 2, scale: 1}}}",
        "cold_spare: {k: 2, spares: 500, of: {weibull: {shape: 2, scale: 1}}}",
        f"standby: [{EITHER}, {{exponential: {{rate: 1}}}}]",
    ],
)
def test_past_a_limit_exact_refuses_and_auto_simulates(group):
    with pytest.raises(relcalc.UnsolvableError, match="limit"):
        run(f"system: {{{group}}}", method="exact")
    result = run(f"system: {{{group}}}", samples=200)
    assert result.backends == ("montecarlo",)
    assert "limit" in result.warnings[0]
