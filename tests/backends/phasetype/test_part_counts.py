"""Expected failures of each component in a chain, against closed forms."""

import math
from itertools import combinations

import pytest
from support import close, model

from relcalc.backends.phasetype.part_counts import part_counts


def counts(system, length):
    found = part_counts(model(f"system: {system}").system, length).by_component
    return [each.failures for each in found.values()]


def unit(failure, repair=0, more=""):
    return f"{{exponential: {{rate: {failure}}}, repair: {{exponential: {{rate: {repair}}}}}{more}}}"


def renewals(failure, repair, time):
    total = failure + repair
    return failure * (repair * time / total - failure * math.expm1(-total * time) / total**2)


@pytest.mark.parametrize("length", [1e-3, 5, 1e9])
def test_members_go_on_failing_while_their_group_is_down(length):
    found = counts(
        f"{{series: [{unit(1, 30)}, {unit(1e-9, 2, ', count: 3')}, {{series: [{unit(2)}, {unit(3)}]}}]}}", length
    )
    expected = [renewals(1, 30, length), 3 * renewals(1e-9, 2, length), *(-math.expm1(-r * length) for r in (2, 3))]
    for (value, error), exact in zip(found, expected, strict=True):
        assert abs(value - exact) <= error + 1e-15 * exact < 1e-8 * exact


def test_a_cold_spare_fails_only_once_it_is_called():
    first, spare = counts(f"{{standby: [{unit(1)}, {unit(2, 0, ', start: 0.9')}], installed_at: 1}}", 3)
    called, both = -math.expm1(-2), math.expm1(-2) ** 2  # 1 - 2 exp(-t) + exp(-2 t) for rates 1 and 2
    assert (first.value, spare.value) == close((called, 0.1 * called + 0.9 * both), 1e-10)


def test_a_part_that_is_failed_from_the_start_counts():
    assert counts(f"{{standby: [{{probability: {{failure: 0.25}}}}, {unit(0)}]}}", 0)[0].value == close(0.25, 1e-14)


def test_a_common_cause_fails_each_member_at_its_own_rate():
    group = f"{{parallel: {{n: 3, of: {unit(2, 5)}, common_cause: {{beta: 0.5}}}}}}"
    found = counts(f"{{parallel: [{group}, {unit(1, 5)}]}}", 4)
    assert [each.value for each in found] == close([3 * renewals(2, 5, 4), renewals(1, 5, 4)], 1e-10)


def test_the_long_run_of_a_truncated_chain():
    """With one crew and equal repair rates, a unit is up with the weight of the queues that it is not in."""
    rates = [1e-4 * i for i in range(1, 9)]

    def weight(rates):
        return sum(math.factorial(j) * sum(map(math.prod, combinations(rates, j))) for j in range(9))

    found = counts(f"{{k_of_n: {{k: 7, crews: 1, of: [{', '.join(unit(rate, 1) for rate in rates)}]}}}}", math.inf)
    for (value, error), rate in zip(found, rates, strict=True):
        exact = rate * weight([each for each in rates if each != rate]) / weight(rates)
        assert abs(value - exact) <= error < 1e-9 * exact
