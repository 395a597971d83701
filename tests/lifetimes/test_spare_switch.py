"""`switch` on `cold_spare`, on every engine."""

import math

import pytest
from support import close, run

WEAR = "{weibull: {shape: 2, scale: 1}}"


@pytest.mark.parametrize("method", ["exact", "phasetype"])
@pytest.mark.parametrize("unit", ["{exponential: {rate: 1}}", "{weibull: {shape: 1, scale: 1}}"])
@pytest.mark.parametrize(("k", "n"), [(1, 2), (2, 2), (2, 3)])
def test_each_spare_adds_its_time_if_all_switch_overs_succeed(k, n, unit, method):
    text = f"system: {{cold_spare: {{k: {k}, n: {n}, spares: 2, switch: 0.9, of: {unit}}}}}"
    result = run(text, method=method, percentiles=[], at=1e-4)
    assert result.mttf == close(sum(1 / up for up in range(k, n + 1)) + (0.9 + 0.81) / k, 1e-8)
    assert result.at[0].unreliability == close(0.1 * math.comb(n, k - 1) * 1e-4 ** (n - k + 1), 2e-3)


def test_a_failed_switch_over_ends_a_group_that_has_units_to_spare():
    text = "system: {cold_spare: {k: 1, n: 2, switch: 0.9, switch_in: at_once, of: {exponential: {rate: 1}}}}"
    assert run(text).mttf == close(0.5 + 0.9 * 1.5, 1e-10)
    simulated = run(text, method="montecarlo", samples=20_000)
    assert abs(simulated.mttf - 1.85) < 2 * simulated.accuracy.mttf_error


def test_a_dead_spare_needs_no_switch_over():
    spare = f"{{series: [{WEAR}, {{probability: {{failure: 0.5}}}}]}}"
    text = f"system: {{cold_spare: {{k: 2, spares: 2, switch: 0.5, of: {WEAR}, spare: {spare}}}}}"
    simulated = run(text, method="montecarlo", samples=200_000, percentiles=[])
    assert abs(run(text, percentiles=[]).mttf - simulated.mttf) < 2 * simulated.accuracy.mttf_error


def test_with_repair():
    unit = "{exponential: {rate: 1}, repair: {exponential: {rate: 3}}}"
    text = f"system: {{cold_spare: {{k: 2, switch: 0.9, of: {unit}}}}}"
    mttf = (1 / 2 + 0.9 / 5) / (1 - 0.9 * 3 / 5)  # m = 1/2 + 0.9 (1/5 + 3/5 m)
    exact, simulated = run(text), run(text, method="montecarlo", samples=5000)
    assert (exact.mttf, exact.availability) == (close(mttf, 1e-10), None)
    assert abs(simulated.mttf - mttf) < 2 * simulated.accuracy.mttf_error
