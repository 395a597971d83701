"""`--method phasetype` warns about the figures that its fits cannot give."""

import pytest
from support import run

DISK = "{name: disk, weibull: {shape: 1.5, scale: 1000}, repair: {exponential: {mean: 1}}}"


def tail_warnings(system, **options):
    return [text for text in run(f"system: {system}", method="phasetype", **options).warnings if "its tail" in text]


def test_an_early_time_is_named_and_a_later_one_is_not():
    (warning,) = tail_warnings(f"{{parallel: {{n: 2, of: {DISK}}}}}", at=[0.5, 800])
    assert "life of disk" in warning and "time 0.5" in warning and "time 800" not in warning


@pytest.mark.parametrize("repair", ["", ", repair: {exponential: {mean: 1}}"])
def test_a_late_time_matters_where_one_life_is_the_systems(repair):
    unit = f"{{name: disk, weibull: {{shape: 1.5, scale: 1000}}{repair}}}"
    (warning,) = tail_warnings(unit, at=[800, 9000], percentiles=[50])
    assert "after" in warning and "time 9000" in warning and "time 800" not in warning


def test_a_repaired_standby_pair_fails_by_the_early_tail():
    (warning,) = tail_warnings(f"{{standby: {{n: 2, of: {DISK}}}}}")
    assert "the MTTF" in warning
