"""A series_parallel system whose parts are repaired."""

import math

import pytest
from support import close, run

from relcalc.errors import UnsolvableError

UNIT = "{exponential: {rate: 1}, repair: {exponential: {rate: 4}}}"


def system(order, series, parallel):
    return f"{{series_parallel: {{order: {order}, series_size: {series}, parallel_size: {parallel}, of: {UNIT}}}}}"


def test_a_small_system_is_a_markov_chain():
    """One stage is a series with the chance 1/2 and else a pair, whose MTTF is (3 + 4) / 2."""
    result = run("system: " + system(1, 1, "{table: {1: 0.5, 2: 0.5}}"), method="exact")
    assert (result.mttf, result.unavailability) == close(((1 + 3.5) / 2, (0.2 + 0.04) / 2), 1e-12)


def test_availability_at_an_order_too_high_to_simulate():
    down, frequency = 0.2, 0.8
    for _ in range(40):
        line = -math.expm1(math.log1p(-down) - 3 * down)
        slope = math.exp(-3 * down) * (4 - 3 * down) * math.exp(3 * line - 3) * (1 + 3 * line)
        down, frequency = line * math.exp(3 * line - 3), frequency * slope
    result = run("system: " + system(40, "{poisson: {mean: 4}}", "{poisson: {mean: 4}}"))
    assert (result.unavailability, result.mtbf) == close((down, 1 / frequency), 1e-11)
    assert result.accuracy.mtbf_error < 1e-10 * result.mtbf


def test_crews_above_it_serve_all_its_components():
    """With one crew, a pair is down for the share 2 / (16 + 8 + 2) of the time; with two it would be 1 / 25."""
    result = run(f"system: {{series: {{crews: 1, of: [{system(1, 1, 2)}]}}}}", samples=2000)
    assert result.unavailability == close(1 / 13, 0.1)


def test_the_limit_is_refused():
    with pytest.raises(UnsolvableError, match="only for parts without repair"):
        run("system: " + system(1, 1, 2), method="radner")
