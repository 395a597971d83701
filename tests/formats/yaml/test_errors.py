"""Each mistake gets one error, at its place, with a hint. In the models, ‸ marks where the error must point."""

import pytest

from relcalc import limits
from relcalc.errors import InputError
from relcalc.formats.reader import read_file, read_text

BLOCKS = """
blocks:
  a: {exponential: {rate: 1}}
  b: {fixed: {time: 1}}
  s: {fixed: {time: 1}, shared: true}
  g: {series: [a]}
"""
LINKS = "{from: x, to: y, via: a}, {from: z, to: y, via: a}"

NODES = [
    ("{weibull: {shape: 2, ‸scael: 5}}", "did you mean scale"),
    ("{‸wiebull: {shape: 2, scale: 5}}", "did you mean weibull"),
    ("{exponential: {‸lambda: 1}}", "did you mean rate"),
    ("{exponential: {‸rate:1}}", "space after the colon"),
    ("{exponential: {rate: 1, ‸age: 1}}", "beside exponential"),
    ("{parallel: [a, b], ‸crews: 1}", "inside parallel"),
    ("{series: {of: [a, b], ‸load_sharing: 1}}", "key of parallel and k_of_n"),
    ("{fixed: {time: 1}, name: Pump, ‸big}", "quotes"),
    ("{weibull: {shape: ‸1,5, scale: 10}}", "comma"),
    ("{measured: {times: [‸1,5, 2,5, 4]}}", "comma"),
    ("{measured: {times: [‸1,000]}}", "comma"),
    ("{exponential: {mean: 1, ‸MTBF: 2}}", "twice"),
    ("{exponential: {mtbf: 100, ‸mttr: 2}}", "repair:"),
    ("{exponential: {rate: 1, ‸mean: 2}}", "together"),
    ("{exponential: ‸0.01}", "exponential: {rate: ...}"),
    ("{‸weibull: {shape: 2}}", "needs 'scale'"),
    ("{‸lognormal: {sigma: 2}}", "needs 'mu', or 'median'"),
    ("{lognormal: {mu: ‸5 h, sigma: 2}}", "median"),
    ("{normal: {mean: 1, sd: ‸0}}", "fixed"),
    ("{erlang: {shape: ‸1.5, rate: 1}}", "gamma"),
    ("{uniform: {min: 2, ‸max: 1}}", "above min"),
    ("{probability: {success: ‸95}}", "95%"),
    ("{moments: {mean: 5, variance: 1, skewness: 2, ‸kurtosis: 5}}", "kurtosis"),
    ("{moments: {‸raw: [2, 1, 0, 3]}}", "variance"),
    ("{moments: {raw: ‸[1, 2, 6]}}", "exactly 4"),
    ("{moments: {raw: [1, 2, 6, 24], ‸skewness: 1}}", "with raw"),
    ("{measured: {‸times: [1, 2, 2]}}", "three different"),
    ("{phase_type: {initial: [1], ‸generator: [[-1, 1]]}}", "1 by 1"),
    ("{phase_type: {‸initial: [0.6, 0.6], generator: [[-1, 0], [0, -1]]}}", "sum to 1.2"),
    ("{phase_type: {initial: [1, 0], ‸generator: [[-1, 2], [0, -1]]}}", "above 0"),
    ("{phase_type: {initial: [1, 0], ‸generator: [[-1, -1], [0, -1]]}}", "off the diagonal"),
    ("{phase_type: {initial: [1, 0], ‸generator: [[-1, 1], [1, -1]]}}", "never leads"),
    ("‸{name: x}", "no kind"),
    ("{series: [a], ‸parallel: [a]}", "both"),
    ("‸[a, b]", "one node"),
    ("{series: ‸[]}", "empty"),
    ("{series: [a, ‸c]}", "unknown block"),
    ("{parallel: {‸of: a}}", "add n"),
    ("{parallel: {‸n: 3, of: [a, b]}}", "has 2 members"),
    ("{parallel: {n: ‸2.5, of: a}}", "whole"),
    ("{parallel: {n: ‸1e16, of: a}}", "limit"),
    ("{‸parallel: [{use: a, count: 0}]}", "no members"),
    ("{k_of_n: {‸k: 3, of: [a, b]}}", "only 2"),
    ("{cold_spare: {‸k: 3, n: 2, of: a}}", "only 2"),
    ("{cold_spare: {k: 1, of: a, switch_in: ‸atonce}}", "did you mean at_once"),
    ("{use: a, ‸count: 2}", "only in a list"),
    ("{parallel: {of: {use: a, ‸count: 2}}}", "only in a list"),
    ("{fixed: {time: 1}, ‸shared: true}", "only on a block"),
    ("{use: s, ‸age: 1}", "shared block 's'"),
    ("{use: s, ‸shared: false}", "shared block 's'"),
    ("{series: [a], ‸repair: a}", "not on a group"),
    ("{use: g, ‸repair: a}", "not on a group"),
    ("{use: a, repair: ‸g}", "cannot be a repair time"),
    ("{use: a, repair: ‸8 h}", "{exponential: {mean: 8 h}}"),
    ("{use: a, repair: {fixed: {time: 1}, ‸age: 1}}", "cannot be part"),
    ("{use: a, repair: {‸probability: {failure: 1}}}", "cannot be part"),
    ("{use: a, ‸repair: {fixed: {time: 0}}}", "some time"),
    ("{parallel: {of: [a, b], ‸common_cause: {beta: 0.1}}}", "identical"),
    ("{parallel: {of: [a, {series: [‸c]}], common_cause: {beta: 0.1}}}", "unknown block"),
    ("{standby: {n: 3, of: a, ‸dormancy: [0, 1]}}", "2 values"),
    ("{standby: {of: [{use: a, count: 0}, {use: b, count: 2}], ‸dormancy: [0, 1]}}", "could be meant"),
    ("{choice: {of: [a, b], ‸weights: [0.7, 0.6]}}", "sum to 1.3"),
    ("{choice: {of: [a, b, a], ‸weights: [0.7, 0.6]}}", "leaves nothing"),
    ("{choice: {of: [{use: a, count: 2}, b], ‸weights: [0.5, 0.5]}}", "could be meant"),
    ("{choice: {of: [a, b], weights: [0.5], ‸odds_at: 1}}", "both"),
    ("{series_parallel: {order: 1, ‸series_size: {table: {1: 0.5}}, parallel_size: 2, of: a}}", "sum to 0.5"),
    ("{series_parallel: {order: 1, series_size: {poisson: {mean: ‸0.5}}, parallel_size: 2, of: a}}", "at least 1"),
    (f"{{network: {{source: x, ‸target: z, directed: true, links: [{LINKS}]}}}}", "no path"),
    (f"{{network: {{‸source: X, target: z, links: [{LINKS}]}}}}", "did you mean x"),
    (f"{{network: {{source: x, ‸target: x, links: [{LINKS}]}}}}", "same point"),
    ("{network: {source: x, target: y, links: [‸{from: x, to: y}]}}", "needs 'via'"),
]
FILES = [
    ("‸", "no model"),
    ("‸hello", "mapping"),
    ("‸name: x", "needs 'system'"),
    ("format: ‸2\nsystem: {fixed: {time: 1}}", "newer"),
    ("‸block: {a: {fixed: {time: 1}}}\nsystem: a", "did you mean blocks"),
    ("blocks:\n  a: {fixed: {time: 1}}\n  ‸a: {fixed: {time: 1}}\nsystem: a", "line 2"),
    ("blocks: {a: {series: [b]}, b: {series: [‸a]}}\nsystem: {series: [a, b]}", "a -> b -> a"),
    ("blocks: {unused: {fixed: {time: ‸-1}}}\nsystem: {fixed: {time: 1}}", "at least 0"),
    ("blocks: {a: {fixed: {time: 1}, ‸count: 2}}\nsystem: {series: [a]}", "only in a list"),
    ("parameters: {a: $b, b: ‸$a}\nsystem: {fixed: {time: $a}}", "a -> b -> a"),
    ("parameters: {a: ‸1/0}\nsystem: {uniform: {min: $a, max: 2 * $a}}", "zero"),
    ("system: {series: [&x {fixed: {time: ‸-1}}, *x, {<<: *x, age: 1}]}", "at least 0"),
    ("system: {fixed: {time: 1}}\nreport: {percentiles: [‸100]}", "below 100"),
    ("system: {fixed: {time: 1}}\nrequire: [‸mtff > 1]", "did you mean mttf"),
    ("system:\n‸\tfixed: {time: 1}", "tab"),
    ("system: ‸{fixed: {time: 1}\n", "bracket"),
    ('name: ‸"a\nsystem: a\n', "quotation"),
    ("‸```yaml\nsystem: a\n```", "remove"),
    ("system: {fixed: {time: ‸n/a}}", "not a number"),
    ("name: a‸: b\n", "quotes"),
    ("system: &x {series: [‸*x]}", "anchor"),
    ("system: ‸!include other.yaml", "tag"),
    ("name: a‸\x07\n", "control character"),
]


def problems(text):
    with pytest.raises(InputError) as caught:
        read_text(text, "m.yaml")[0].build()
    return caught.value.problems


@pytest.mark.parametrize(
    ("marked", "words"),
    [pytest.param(f"system: {node}\ntime_unit: hours{BLOCKS}", words, id=node) for node, words in NODES] + FILES,
)
def test_one_mistake_gives_one_error(marked, words):
    text, before = marked.replace("‸", ""), marked.partition("‸")[0].split("\n")
    (problem,) = problems(text)
    assert problem.place == ("m.yaml", len(before), len(before[-1]) + 1)
    assert problem.source_line == text.split("\n")[len(before) - 1]
    assert problem.hint
    assert words in str(problem)


def test_all_errors_come_at_once_and_in_order():
    found = problems("""\
system:
  k_of_n:
    k: 4
    of:
      - exponential: {rate: -1}
      - pump
      - pmup
blocks:
  pump: {weibul: {shape: 0, scale: 1}}
report: {at: [-1]}
""")
    assert [problem.place.line for problem in found] == [3, 5, 7, 9, 9, 10]


def test_the_list_of_errors_has_an_end():
    found = problems("system:\n  series:\n" + "  - nothing\n" * 1000)
    assert len(found) == limits.PROBLEMS + 1
    assert "stopped" in found[-1].message


def test_a_missing_file(tmp_path):
    (tmp_path / "pumps.yaml").touch()
    with pytest.raises(InputError, match=r"cannot read .*did you mean pumps\.yaml"):
        read_file(tmp_path / "pump.yaml")
    with pytest.raises(InputError, match="cannot read"):
        read_file(tmp_path)
