"""The spread of F(t) between systems, against U(x, y) in mpmath and against listing every system."""

import itertools
import math

import mpmath as mp
import pytest
from backends.radner.oracle import MODIFIED, System, geometric, poisson, table
from support import close, run

RATES, WEIGHTS = (0.5, 3), (0.75, 0.25)
TWO_KINDS = {"choice": {"of": [{"exponential": {"rate": rate}} for rate in RATES], "weights": WEIGHTS}}


def powers(time, age=0):
    """The mean of F and of its square over the two kinds."""
    weights = [weight * mp.exp(-rate * mp.mpf(age)) for rate, weight in zip(RATES, WEIGHTS, strict=True)]
    return [mp.fdot(weights, [(-mp.expm1(-rate * mp.mpf(time))) ** k for rate in RATES]) / sum(weights) for k in (1, 2)]


@pytest.mark.parametrize(
    "system",
    [
        System(2, 4, 4),
        System(5, poisson(4), poisson(4)),
        System(4, MODIFIED, MODIFIED),
        System(6, geometric(3), geometric(3)),
        System(2, table({2: 1e-9, 3: 1 - 1e-9}), table({1: 0.2, 4: 0.8})),
        System(5, poisson(3), poisson(4), rate=0.05),
        System(8, 3, 2, mixed=True),
        System(8, MODIFIED, poisson(4), rate=0.05, mixed=True),
    ],
    ids=str,
)
@pytest.mark.parametrize("kinds", [1, 2])
def test_the_spread_in_both_tails(system, kinds):
    times = [1e-7, 0.3, 6]
    result = run(system.text(TWO_KINDS) if kinds == 2 else system.text(), at=times)
    with mp.workdps(400):
        starts = [powers(t) if kinds == 2 else [(-mp.expm1(-mp.mpf(t))) ** k for k in (1, 2)] for t in times]
        expected = [float(abs(system.spread(t, *start))) for t, start in zip(times, starts, strict=True)]
    assert [point.spread for point in result.at] == pytest.approx(expected, rel=1e-10, abs=1e-150)


def test_the_spread_of_every_system_listed():
    sizes, time = {1: 0.25, 2: 0.75}, 0.4
    kinds = [(weight, -math.expm1(-rate * time)) for rate, weight in zip(RATES, WEIGHTS, strict=True)]

    def groups(members, combine):
        for size, chance in sizes.items():
            for group in itertools.product(members, repeat=size):
                yield chance * math.prod(weight for weight, _ in group), combine(failure for _, failure in group)

    chains = list(groups(kinds, lambda failures: 1 - math.prod(1 - each for each in failures)))
    systems = list(groups(chains, math.prod))
    mean = sum(weight * failure for weight, failure in systems)
    spread = math.sqrt(sum(weight * (failure - mean) ** 2 for weight, failure in systems))
    point = run(System(1, table(sizes), table(sizes)).text(TWO_KINDS), at=[time]).at[0]
    assert (point.unreliability, point.spread) == close((mean, spread), 1e-13)


def test_an_aged_choice_favours_the_kinds_that_last():
    system = System(2, 2, 2)
    point = run(system.text({**TWO_KINDS, "age": 1, "installed_at": 2}), at=[2.5]).at[0]
    with mp.workdps(40):
        assert point.spread == close(float(system.spread(0.5, *powers(0.5, age=1))), 1e-9)


@pytest.mark.parametrize("rate", [0, 0.05])
def test_the_spread_in_the_limit(rate):
    system = System(300, MODIFIED, MODIFIED, rate=rate)
    with mp.workdps(40):
        expected = float(system.spread(1, *powers(1)))
    assert run(system.text(TWO_KINDS), at=[1], method="radner").at[0].spread == close(expected, 1e-11)
