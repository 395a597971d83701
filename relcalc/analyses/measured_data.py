"""Whether the four-moment law of a `measured` life agrees with the times that it was made from."""

import math
from functools import lru_cache

import numpy as np

from relcalc.lifetimes.families.lookup import from_law
from relcalc.model.laws import FourMoments
from relcalc.model.node import Node
from relcalc.model.queries.kinds import kinds_in
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times

_SIGNIFICANCE = 1e-3  # a law under which the data are less likely than this contradicts them


def contradictions(system: Node) -> list[str]:
    """A warning for each measured life or repair time whose law contradicts its data."""
    if FourMoments not in kinds_in(system) and not system.has_repair:
        return []
    found: dict[str, None] = {}
    for node in system.walk():
        for role, law in (("life", node.body), ("repair time", node.repair)):
            if isinstance(law, FourMoments) and law.times and (reason := _contradiction(law)):
                subject = f"The four-moment law for the {role} of {node.label}"
                found[f"{subject} contradicts its data: {reason}. Fit a law to the times instead, with `fit`."] = None
    return list(found)


@lru_cache(maxsize=256)
def _contradiction(law: FourMoments) -> str | None:
    times, count = np.sort(law.times), len(law.times)
    with quiet():
        survival, failure, _ = from_law(law).at(Times.of(times))
    # The chance of a time as extreme as the first, or the last, is at most the count times that tail.
    if count * failure[0] < _SIGNIFICANCE:
        return f"it gives F({times[0]:g}) = {failure[0]:.2g}, though one of the {count:,} times is {times[0]:g}"
    if count * survival[-1] < _SIGNIFICANCE:
        return f"it gives R({times[-1]:g}) = {survival[-1]:.2g}, though one of the {count:,} times is {times[-1]:g}"
    # Kolmogorov's test, by the Dvoretzky-Kiefer-Wolfowitz bound. Equal times may be rounded ones, so F may lie
    # anywhere on their step.
    before, after = (np.searchsorted(times, times, side) / count for side in ("left", "right"))
    gaps = np.maximum(before - failure, failure - after)
    worst = int(gaps.argmax())
    if gaps[worst] > math.sqrt(math.log(2 / _SIGNIFICANCE) / (2 * count)):
        return f"it gives F({times[worst]:g}) = {failure[worst]:.2g}, where the data have {after[worst]:.2g}"
    return None
