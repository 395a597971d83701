"""The Pearson distribution with given moments, against the named types in mpmath."""

import math

import mpmath as mp
import numpy as np
import pytest

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.families.pearson.fitting import fit
from relcalc.lifetimes.moments import INFINITE, Moments
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times


def standard(skewness, kurtosis):
    return fit(Moments(0.0, 1.0, skewness, kurtosis))


def tails(lifetime, times):
    with quiet():
        return lifetime.at(times if isinstance(times, Times) else Times.of(times))


def type_v_kurtosis(shape):
    return 3 + (30 * shape - 66) / ((shape - 3) * (shape - 4))


def textbook(skewness, kurtosis):
    """x -> (survival, failure) of the standardised type I, III, IV or VI with skewness >= 0."""
    g, b2 = mp.mpf(skewness), mp.mpf(kurtosis)
    d, c0, c1, c2 = 10 * b2 - 12 * g * g - 18, 4 * b2 - 3 * g * g, g * (b2 + 3), 2 * b2 - 3 * g * g - 6
    if c2 == 0:
        shape = 4 / g**2
        return lambda x: [
            mp.gammainc(shape, *ends, regularized=True) for y in [shape + 2 * x / g] for ends in [(y, mp.inf), (0, y)]
        ]
    if c1 * c1 < 4 * c0 * c2:
        centre, width = -c1 / (2 * c2), mp.sqrt(4 * c0 * c2 - c1 * c1) / (2 * c2)
        power, nu = d / c2 - 2, (d * centre + c1) / (c2 * width)

        def mass(angle, sign):  # from an end of the range of the arctangent
            top = power * mp.log(mp.sin(angle)) + sign * nu * angle
            cuts = [0, 0.75, 0.95, 0.99, 1]
            scaled = mp.quad(lambda u: mp.exp(power * mp.log(mp.sin(u * angle)) + sign * nu * u * angle - top), cuts)
            return angle * scaled * mp.exp(top - sign * nu * mp.pi / 2)

        total = mass(mp.atan2(width, -centre), 1) + mass(mp.atan2(width, centre), -1)

        def type_iv(x):
            sign = 1 if x > 0 else -1
            outer = mass(mp.atan2(width, sign * (x - centre)), sign) / total
            return (outer, 1 - outer)[::sign]

        return type_iv
    start, other = ((-c1 + sign * mp.sqrt(c1 * c1 - 4 * c0 * c2)) / (2 * c2) for sign in (1, -1))
    a, b = (1 - (d * r + c1) / (c2 * (r - s)) for r, s in ((start, other), (other, start)))

    def beta(x):
        second, rest = (b, other - x) if c2 < 0 else (1 - a - b, start - other)
        whole = x - start + rest
        survival = mp.betainc(second, a, 0, rest / whole, regularized=True)
        return survival, mp.betainc(a, second, 0, (x - start) / whole, regularized=True)

    return beta


@pytest.mark.parametrize(
    ("skewness", "kurtosis", "name", "points"),
    [
        (0.0, 1.8, "II", [-1.7, 0.3, 1.73]),
        (0.0, 1.1, "II", [-1.0, 0.0, 1.02]),
        (0.5, 3.0, "I", [-2.3, -1, 0.1, 5, 6.3]),
        (2.0, 6.0, "I", [-0.5, 0.0, 3]),
        (30.0, 1000.0, "I", [-0.03, 0.0, 20]),
        (2.0, 9.0, "III", [-0.99, 1, 68, 650]),
        (0.25, 3.09375, "III", [-6.9, -3, 0.5, 17, 100]),
        (2.0, 11.0, "VI", [-1.1, 0.2, 30, 1e4, 1e9]),
        (20.0, 5000.0, "VI", [-0.1, 0.0, 1e3, 1e7, 1e40]),
        (1.0, 6.0, "IV", [-2e3, -5, -0.3, 2, 1e4]),
        (1.0, 5.0, "IV", [-3.4, -2, 40]),
        (0.0, 9.0, "VII", [-1e6, 0.5, 1e50]),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_both_tails_match_the_named_type(skewness, kurtosis, name, points, sign):
    lifetime = standard(sign * skewness, kurtosis)
    assert lifetime.type == name
    with quiet():
        survival, failure, error = lifetime.error_estimate(Times.of(sign * np.array(points)))
    with mp.workdps(30):
        reference = textbook(skewness, kurtosis)
        expected = np.array([[float(value) for value in reference(mp.mpf(x))][::sign] for x in points])
    assert np.column_stack([survival, failure]) == pytest.approx(expected, rel=2e-12, abs=0)
    assert np.all(np.abs(np.minimum(survival, failure) - expected.min(axis=1)) <= error)


@pytest.mark.parametrize("skewness", [0, 1e-15, -1e-15])
@pytest.mark.parametrize("excess", [0, 4e-16, -4e-16])
def test_beside_the_normal_point(skewness, excess):
    points = [-11.5, -3, 0, 0.7, 11.5]
    survival, failure, density = tails(standard(skewness, 3 + excess), points)
    assert failure == pytest.approx([float(mp.ncdf(x)) for x in points], rel=1e-12, abs=0)
    assert survival == pytest.approx([float(mp.ncdf(-x)) for x in points], rel=1e-12, abs=0)
    assert density == pytest.approx([float(mp.npdf(x)) for x in points], rel=1e-12, abs=0)


@pytest.mark.parametrize("nudge", [0, 2e-15, -2e-15])
def test_beside_the_exponential_point(nudge):
    lifetime = fit(Moments(1.0, 1.0, 2.0, 9 + nudge))
    times = np.array([0, 1e-200, 1e-9, 1, 69])
    survival, failure, density = tails(lifetime, times)
    assert list(lifetime.breaks) == [0.0]
    assert failure == pytest.approx(-np.expm1(-times), rel=2e-12, abs=0)
    assert survival == pytest.approx(np.exp(-times), rel=2e-12, abs=0)
    assert density == pytest.approx(np.exp(-times), rel=2e-12, abs=0)


@pytest.mark.parametrize("nudge", [0, 2e-15, -2e-15])
def test_beside_the_inverse_gamma_line(nudge):
    shape = 11
    moments = Moments.closed_form(0.1, 1 / 900, 1.5, type_v_kurtosis(shape) + nudge)
    times = [0.01, 0.05, 0.1, 1, 100]
    survival, failure, _ = tails(fit(moments), times)
    assert fit(moments).type == "V"
    for found, ends in ((failure, lambda t: (1 / t, mp.inf)), (survival, lambda t: (0, 1 / t))):
        expected = [float(mp.gammainc(shape, *ends(t), regularized=True)) for t in times]
        assert found == pytest.approx(expected, rel=1e-11, abs=0)


def test_an_infinite_density_is_resolved_at_its_end():
    lifetime = fit(Moments(101.0, 0.5, 0.0, 0.375))  # the arcsine law on [100, 102]
    assert lifetime.breaks == pytest.approx({100.0: 0.5, 102.0: 0.5})
    gaps = np.array([1e-250, 1e-20, 0.5])
    expected = 2 / math.pi * np.arcsin(np.sqrt(gaps / 2))
    assert tails(lifetime, Times(np.full(3, 100.0), gaps)).failure == pytest.approx(expected, rel=1e-12, abs=0)
    assert tails(lifetime, Times(np.full(3, 102.0), -gaps)).survival == pytest.approx(expected, rel=1e-12, abs=0)


def plane():
    for skewness in (0, 1e-7, 0.1, 1, 2, 5):
        for above in (1e-9, 0.01, 0.8, 2, 3, 10):
            yield skewness, skewness**2 + 1 + above
        for nudge in (-1e-6, -1e-12, 1e-12, 1e-6):
            yield skewness, 3 + 1.5 * skewness**2 + nudge
    for nudge in (-1e-6, -1e-12, 1e-12, 1e-6):
        yield 1.5, type_v_kurtosis(11) + nudge


@pytest.mark.parametrize(("skewness", "kurtosis"), list(plane()))
def test_moments_come_back_from_the_tails(skewness, kurtosis):
    lifetime = standard(-skewness, kurtosis)
    found = np.zeros(4)
    powers = np.arange(1, 5)[:, None]
    step = 1 / 256
    grid = np.arange(-4, 4, step)
    for sign in (1, -1):  # E[x^k] is the integral of k x^(k-1) times the outer tail, here by a double-exponential rule
        reach = max(sign * time for time in lifetime.breaks)
        growth = np.exp(np.sinh(grid) * 2)
        x, slope = (reach * growth / (1 + growth), reach * growth / (1 + growth) ** 2) if reach > 0 else (growth,) * 2
        tail = tails(lifetime, sign * x)[sign < 0]
        found += (sign**powers * powers * x ** (powers - 1) * tail * slope * 2 * np.cosh(grid) * step).sum(axis=1)
    assert found == pytest.approx([0, 1, -skewness, kurtosis], rel=1e-11, abs=1e-12)


@pytest.mark.parametrize(("skewness", "kurtosis"), [(0, 3), (2, 9), (-3, 10.001), (1, 1e9), (1e6, 1e13), (1e40, 1e120)])
def test_any_time_gives_a_distribution(skewness, kurtosis):
    sizes = np.append(np.logspace(-300, 300, 601), np.inf)
    survival, failure, density = tails(standard(skewness, kurtosis), np.concatenate([-sizes[::-1], sizes]))
    assert (failure[0], survival[0], failure[-1], survival[-1]) == (0, 1, 1, 0)
    assert np.all(np.diff(failure) >= -1e-13 * failure[1:])
    assert np.all(density >= 0)


@pytest.mark.parametrize("nudge", [0, -1e-13, 1e-15])
def test_two_measured_times_come_back(nudge):
    lifetime = fit(Moments(1.0, 3.0, 6.0, 21 + nudge))  # 0, 0, 0 and 4
    times, masses = lifetime.atoms
    assert lifetime.type == "two-point"
    assert times == pytest.approx([0, 4], rel=1e-15, abs=0)
    assert masses == pytest.approx([0.75, 0.25], rel=1e-15)


def test_no_variance_is_one_point_mass():
    assert list(tails(fit(Moments(5.0, 0.0, 0.0, 0.0)), [4.999, 5]).failure) == [0, 1]


def test_infinite_moments_are_refused():
    with pytest.raises(UnsolvableError, match="infinite moment"):
        fit(INFINITE)
