"""Lives that are known by their moments, stated or measured."""

import math
from decimal import localcontext

from relcalc.formats.problems import Fault
from relcalc.formats.quantities.decimals import EXACT, LARGEST, SMALLEST
from relcalc.formats.yaml.grammar.forms import Given
from relcalc.model.laws import Fixed, FourMoments


def stated(given: Given) -> FourMoments:
    if "raw" in given:
        return _from_raw(given)
    variance = given["variance"] if "variance" in given else given["sd"] * given["sd"]
    return _possible(
        FourMoments(given["mean"], variance, given.get("skewness", 0.0), given.get("kurtosis", 3.0)), "kurtosis"
    )


def measured(given: Given) -> FourMoments | Fixed:
    times = given["times"]
    distinct = len(set(times))
    if distinct == 1:
        given.warnings.append(("times", f"the measured times have no spread, so the life is fixed at {times[0]:g}"))
        return Fixed(times[0])
    if distinct == 2:  # kurtosis = skewness² + 1, the edge of Pearson's plane
        hint = "measure more lives, or describe the life as normal or as a choice of two fixed times"
        raise Fault("four moments need at least three different times", hint, key="times")
    shortest = min(times)
    width = max(times) - shortest
    scaled = [(time - shortest) / width for time in times]  # so that no power overflows, and close times keep digits
    centre = math.fsum(scaled) / len(times)
    m2, m3, m4 = (math.fsum((x - centre) ** power for x in scaled) / len(times) for power in (2, 3, 4))
    law = FourMoments(shortest + centre * width, m2 * width * width, m3 / m2**1.5, m4 / m2**2, tuple(times))
    return _possible(law, "times")


def _from_raw(given: Given) -> FourMoments:
    for key in ("skewness", "kurtosis"):
        if key in given:
            raise Fault(f"{key} cannot be given with raw", "raw fixes all four moments", key)
    m1, m2, m3, m4 = given["raw"]
    with localcontext(EXACT):
        variance = m2 - m1**2
        if variance <= 0:
            hint = "raw moments are E[T], E[T**2], E[T**3] and E[T**4], not central ones"
            raise Fault(f"these raw moments give a variance of {float(variance):g}, which must be above 0", hint, "raw")
        skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / (variance * variance.sqrt())
        kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    return _possible(FourMoments(float(m1), float(variance), float(skewness), float(kurtosis)), "raw")


def _possible(law: FourMoments, key: str) -> FourMoments:
    if not (SMALLEST <= law.variance <= LARGEST and abs(law.kurtosis) <= LARGEST):
        raise Fault("these moments are too large or too small to compute with", "choose a time_unit nearer to the life")
    least = law.skewness * law.skewness + 1
    if law.kurtosis <= least:
        message = (
            f"no life has these moments: the kurtosis ({law.kurtosis:g}) must be above skewness**2 + 1 ({least:g})"
        )
        raise Fault(message, "the kurtosis is 3 for a normal life, and if left out; add 3 to an excess kurtosis", key)
    return law
