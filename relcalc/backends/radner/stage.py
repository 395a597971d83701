"""One stage of Radner's construction: subsystems go into series groups, and those into a parallel group.

A subsystem's failure probability x becomes T(x) = g_P(1 - g_S(1 - x)). A `link` is the state of the connections,
of which one copy is in series with each group; None stands for perfect ones.
"""

from collections.abc import Callable

import numpy as np

from relcalc.backends.radner.sizes import Generating, generating
from relcalc.model.sizes import Size
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails


class Stage:
    def __init__(self, series_size: Size, parallel_size: Size) -> None:
        self.series, self.parallel = generating(series_size), generating(parallel_size)
        # T'(0) and T'(1), the paper's equation 6.
        self.slope_at_0 = self.series.mean * self.parallel.single
        self.slope_at_1 = self.parallel.mean * self.series.single

    def apply(self, part: Tails, link: Tails | None) -> Tails:
        survival, failure, density = _linked(_all_failed(self.parallel, self._chain(part, link)), link)
        total = survival + failure  # left alone, the rounding of this sum could grow from stage to stage
        return Tails(survival / total, failure / total, density)

    def _chain(self, part: Tails, link: Tails | None) -> Tails:
        return _linked(_all_failed(self.series, part.mirrored()).mirrored(), link)

    def slope(self, part: Tails, link: Tails | None) -> Array:
        """T'(x)."""
        return self.apply(part._replace(density=np.ones_like(part.failure)), held(link)).density

    def about(self, part: Tails, link: Tails | None) -> Callable[[Array, Array], Array]:
        """The change of T from changes of x and of the link's failure probability, however small they are."""
        bare, chain = self.series.at(part.survival, part.failure)[0], self._chain(part, link)
        spared = self.parallel.at(chain.failure, chain.survival)[1]

        def change(of_part: Array, of_link: Array) -> Array:
            of_chain = -self.series.rise(part.survival, part.failure, -of_part)
            if link is None:
                return self.parallel.rise(chain.failure, chain.survival, of_chain)
            intact = link.survival - of_link
            of_group = self.parallel.rise(chain.failure, chain.survival, of_link * bare + intact * of_chain)
            return of_link * spared + intact * of_group

        return change

    def variance(self, part: Tails, variance: Array, link: Tails | None) -> Array:
        """The paper's U(x, y) - T(x)², from the variance y - x² of the subsystems' failure probability."""
        intact = 1.0 if link is None else link.survival**2
        variance = intact * _product_variance(self.series, part.mirrored(), variance)
        return intact * _product_variance(self.parallel, self._chain(part, link), variance)


def held(link: Tails | None) -> Tails | None:
    """The link without its density."""
    return link and link._replace(density=np.zeros_like(link.failure))


def _all_failed(size: Generating, member: Tails) -> Tails:
    failure, survival, slope = size.at(member.failure, member.survival)
    return Tails(survival, failure, slope * member.density)


def _linked(group: Tails, link: Tails | None) -> Tails:
    if link is None:
        return group
    density = link.survival * group.density + link.density * group.survival
    return Tails(link.survival * group.survival, link.failure + link.survival * group.failure, density)


def _product_variance(size: Generating, member: Tails, variance: Array) -> Array:
    """g(z² + v) - g(z)², as two terms that are never negative."""
    w, z, _ = member
    return size.rise(z * z, w * (1 + z), np.minimum(variance, z * w)) + size.scatter(z, w)
