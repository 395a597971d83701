import math
import random
from decimal import Decimal

import pytest

from relcalc.analyses.measures import Reading
from relcalc.analyses.requirements import judge
from relcalc.analyses.results import Verdict
from relcalc.model.expression import Expression
from relcalc.model.measures import NAMED, Term
from relcalc.model.system import Requirement
from relcalc.rendering.figures import judged
from relcalc.rendering.numbers import chance, figure, given, margin, with_error
from relcalc.rendering.terminal.table import table
from relcalc.rendering.text import Look, width_of

MTTF, RELIABILITY = NAMED["mttf", False], NAMED["reliability", True]


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.5, 1e-13, "1.5"),
        (math.pi, 1e-13, "3.14159"),
        (math.pi, 0.0031, "3.142 ± 0.004"),
        (4.38, 0.002, "4.380 ± 0.002"),
        (9.9996, 0.002, "10.000 ± 0.002"),
        (12345.6, 310, "12300 ± 400"),
        (8.3123e8, 3.2e6, "8.31e8 ± 4e6"),
        (2.5000108e23, 1e9, "2.50001e23"),
        (1234567.8, 0, "1.23457e6"),
        (0.7, 30, "0.7 ± 30"),
        (math.pi, None, "3.142"),
        (5e-324, 0, "4.94066e-324"),
        (math.inf, math.inf, "inf"),
        (2.5, math.inf, "2 ± inf"),
        (None, None, "undefined"),
    ],
)
def test_digits_follow_the_error(value, error, text):
    assert with_error(value, error) == text


@pytest.mark.parametrize(
    ("value", "complement", "error", "text"),
    [
        (1.0, 1.25e-20, 1e-30, "1 - 1.25e-20"),
        (1 - 2.5e-7, 2.5e-7, 1e-20, "0.99999975"),
        (1.25e-20, 1.0, 1e-30, "1.25e-20"),
        (0.0, 1.0, 3.7e-5, "< 3.7e-5"),
        (1.0, 0.0, 3.7e-5, "> 0.999963"),
        (1.0, 0.0, 0.0, "1"),
        (0.996612, 0.003388, 0.00036, "0.9966 ± 0.0004"),
        (1.0, 1e-30, None, "1 - 1e-30"),
    ],
)
def test_chances_are_never_a_false_zero_or_one(value, complement, error, text):
    assert chance(value, complement, error) == text


def test_any_figure_reads_back_within_its_rounding():
    draw = random.Random(1)
    for _ in range(2000):
        value = draw.choice([-1, 1]) * 10 ** draw.uniform(-300, 300)
        error = abs(value) * 10 ** draw.uniform(-16, -1)
        assert abs(float(figure(value, error)) - value) <= max(error, 5.001e-6 * abs(value))
        assert error <= float(margin(error)) <= 2 * error


def test_given_numbers_keep_their_digits():
    values = [0.1 + 0.2, 8760.0, 1e9, 123456789.0, 1e-6, 2]
    assert list(map(given, values)) == ["0.3", "8760", "1e9", "123456789", "1e-6", "2"]


@pytest.mark.parametrize(
    ("relation", "value", "error", "status"),
    [
        (">=", 5.1, 0.05, "met"),
        (">=", 4.9, 0.05, "missed"),
        (">=", 5.1, 0.2, "undecided"),
        (">=", 4.9, 0.2, "undecided"),
        (">=", 5.0, 0.0, "met"),
        (">", 5.0, 0.0, "missed"),
        (">=", 5.0, 1e-30, "undecided"),
        ("<", 4.0, 0.1, "met"),
        (">=", 50.0, None, "undecided"),
        (">=", None, None, "undecided"),
        (">=", math.nan, 0.0, "undecided"),
        (">=", 6.0, math.nan, "undecided"),
        (">=", math.inf, 0.0, "met"),
        (">=", math.inf, math.inf, "undecided"),  # the top of a range that has finite values too
        ("<=", math.inf, None, "missed"),
    ],
)
def test_verdicts(relation, value, error, status):
    requirement = Requirement("text", Expression((Term(MTTF),)), relation, Expression((Decimal(5),)))
    assert judge(requirement, {Term(MTTF): Reading(MTTF, None, value, error)}).status == status


def test_only_a_probability_is_judged_as_one():
    assert judged(Verdict("mttf > 0.5", 1.0, 1e-15, "met", MTTF)) == "1"
    assert judged(Verdict("reliability(1) > 0.5", 1.0, 1e-40, "met", RELIABILITY)) == "> 1 - 1e-15"
    assert judged(Verdict("reliability(1) > 0.5", 1.0, None, "undecided", RELIABILITY)) != "1"


def test_a_wide_table_comes_in_parts_with_every_figure_whole():
    row = ["ポンプ", *(f"{n}.23456e-100" for n in range(1, 9))]
    lines = table(["Name", *"abcdefgh"], [row], Look(width=40))
    assert max(map(width_of, lines)) <= 40
    assert [cell for line in lines for cell in line.split() if "e-" in cell] == row[1:]
    assert width_of(lines[0].partition("a ")[0]) == width_of(lines[1].partition("1.")[0])
