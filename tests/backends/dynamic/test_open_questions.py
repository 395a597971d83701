"""What a tree leaves open, or a sample cannot show: ranges of lives, and rare chances of never failing."""

import math

import pytest
from support import close

import relcalc
from relcalc.formats.reader import read_text
from relcalc.formats.yaml.writer import to_yaml


def galileo(text, **options):
    return relcalc.evaluate(read_text(f"toplevel T; {text}", "tree.dft")[0].build(), **options)


def open_module(name, floor):
    """It fails at the rate `floor`, or at that plus 1, by the order in which the two dependents fail."""
    text = "# or #P #D; #P pand #B #C; #F fdep #A #B #C; #A lambda=1; #B lambda=0; #C lambda=0;"
    return f"{text} #D lambda={floor};".replace("#", name)


def test_the_range_of_modules_in_parallel_is_that_of_the_system():
    result = galileo("T and X Y Z;" + "".join(open_module(name, 0.1) for name in "XYZ"), at=[2], percentiles=[50])
    (point,), (median,) = result.at, result.percentiles
    low, high = ((1 - math.exp(-2 * rate)) ** 3 for rate in (0.1, 1.1))
    assert (point.unreliability - point.error, point.unreliability + point.error) == close((low, high), 1e-9)
    error = result.accuracy.mttf_error
    assert (result.mttf - error, result.mttf + error) == close((11 / 6 / 1.1, 11 / 6 / 0.1), 1e-8)
    assert median.time + median.error == close(-math.log(1 - 0.5 ** (1 / 3)) / 0.1, 1e-8)


def test_an_mttf_that_is_infinite_in_only_some_orders_decides_no_requirement():
    text = to_yaml(read_text(f"toplevel T; {open_module('T', 0)}", "tree.dft")[0].build())
    result = relcalc.evaluate(read_text(f"{text}require: [mttf >= 100]\n", "tree.yaml")[0].build(), percentiles=[])
    assert [verdict.status for verdict in result.requirements] == ["undecided"]


@pytest.mark.parametrize(
    "text",
    [
        "T pand A G; G or B C; F fdep C A; A lambda=1; B lambda=1e-9; C lambda=1e-3;",
        "T or A; M mutex A B; A lambda=1; B lambda=1e-9;",
        "T and G H; G csp A S; H csp B S; A lambda=1; B lambda=1; S prob=0.999999999;",
        "T csp A B; F pdep=0.999999999 A B; A lambda=1; B lambda=0 dorm=0;",
    ],
)
def test_a_simulation_finds_a_rare_way_of_never_failing(text):
    assert galileo(text, method="montecarlo", samples=1000).mttf == math.inf


@pytest.mark.parametrize(
    ("text", "mttf", "in_doubt"),
    [
        ("T and G H; G csp A S; H csp B S; A lambda=1; B lambda=1; S lambda=1 dorm=0;", 2, False),
        ("T or B C; Q seq A B; A lambda=1; B lambda=1; C lambda=0;", 2, False),
        ("T pand A B; Q seq A B; A lambda=1; B lambda=1;", 2, True),
    ],
)
def test_a_simulation_of_a_tree_that_always_fails_keeps_its_mttf(text, mttf, in_doubt):
    result = galileo(text, method="montecarlo", samples=2000)
    assert abs(result.mttf - mttf) < 2 * result.accuracy.mttf_error
    assert any("for ever" in warning for warning in result.warnings) == in_doubt
