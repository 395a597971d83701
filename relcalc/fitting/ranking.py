"""Several laws fitted to the same data, the best first."""

from collections.abc import Iterable
from typing import NamedTuple

from relcalc.fitting.estimate import Estimate, NoEstimate, estimate
from relcalc.fitting.families import family
from relcalc.fitting.life_data import LifeData

FEW_FAILURES = 10  # with fewer, 95% bounds cover the truth notably less often than that


class Ranking(NamedTuple):
    estimates: list[Estimate]
    left_out: dict[str, str]  # law -> why it has no estimate

    @property
    def reasons(self) -> str:
        """Each reason once, with the laws that it concerns."""
        laws: dict[str, list[str]] = {}
        for law, reason in self.left_out.items():
            laws.setdefault(reason, []).append(law)
        return "; ".join(f"{', '.join(names)}: {reason}" for reason, names in laws.items())


def ranking(data: LifeData, laws: Iterable[str], weibull_shape: float | None) -> Ranking:
    """The fitted laws ranked by AICc or, if there are too few units for that, by their likelihood."""
    estimates, left_out = [], {}
    for name in laws:
        try:
            estimates.append(estimate(data, family(name, weibull_shape)))
        except NoEstimate as reason:
            left_out[name] = str(reason)
    return Ranking(sorted(estimates, key=lambda each: (each.aicc, -each.log_likelihood)), left_out)
