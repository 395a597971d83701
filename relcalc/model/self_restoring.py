"""Components that can come up again by rules of their own, without `repair` and without a crew."""

from abc import abstractmethod

from relcalc.model.body import LongRunClass
from relcalc.model.laws import Law


class SelfRestoring(Law):
    """If its `restores_itself` is true, its node `has_repair` although the node's `repair` is None."""

    @abstractmethod
    def own_long_run_class(self, *, best: bool) -> LongRunClass:
        """The best (or worst) class that it has a chance of ending in."""

    @abstractmethod
    def unrestored(self) -> Law:
        """The same component up to its first failure."""
