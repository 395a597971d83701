"""The law of a `fit` component: fitted to a table of life data, in the model's time unit."""

from collections.abc import Sequence
from typing import NamedTuple

from relcalc.fitting.estimate import NoEstimate
from relcalc.fitting.names import LAWS
from relcalc.fitting.posterior import Posterior
from relcalc.fitting.ranking import FEW_FAILURES, ranking
from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities import units
from relcalc.formats.tables.life_data import LifeTable
from relcalc.model.laws import Law


class FitRequest(NamedTuple):
    laws: tuple[str, ...]  # the best is taken; empty for all, or for the Weibull law if its shape is given
    shape: float | None
    group: str | None


class FittedData:
    def __init__(self, table: LifeTable, file: str, request: FitRequest, time_unit: str | None) -> None:
        """Raises Fault."""
        if request.group not in table.groups:
            names = [str(name) for name in table.groups]
            hint = did_you_mean(str(request.group), names) or f"it has {listed(names)}"
            raise Fault(f"{file} has no group {quoted(str(request.group))}", hint, "group")
        factor = _size(table.unit, time_unit, file)
        data = table.groups[request.group].scaled(factor)
        ranked = ranking(data, request.laws or (LAWS if request.shape is None else ("weibull",)), request.shape)
        if not ranked.estimates:
            hint = "give law: exponential, or a shape" if data.failures else "relcalc fit gives a lower bound to paste"
            raise Fault(f"no law can be fitted to {file}. {ranked.reasons}", hint, "data")
        self._file, self._estimate = file, ranked.estimates[0]
        self._posterior: Posterior | NoEstimate | None = None
        self.law, self.dimensions = self._estimate.law, self._estimate.family.free_parameters
        failures = f"{data.failures:,} failure{'s' * (data.failures != 1)}"
        rivals = f", the best of {len(ranked.estimates)} laws," if len(ranked.estimates) > 1 else ""
        group = "" if request.group is None else f" of {request.group}"
        self.summary = f"{self.law.keyword}{rivals} fitted to {failures} and {data.suspensions:,} suspended{group}"
        self.notes = table.notes + (f"Ages are converted from {table.unit} to {time_unit}.",) * (factor != 1)
        few = f"the law is fitted to only {failures}; relcalc uncertainty shows how much that leaves open"
        self.warnings = table.warnings + (few,) * (data.failures < FEW_FAILURES)

    def drawn(self, levels: Sequence[float] | None) -> Law:
        """Raises Fault."""
        if self._posterior is None:
            try:
                self._posterior = Posterior(self._estimate)
            except NoEstimate as reason:
                self._posterior = reason
        if isinstance(self._posterior, NoEstimate):
            hint = "give law: exponential, or a Weibull law's shape"
            raise Fault(f"no law can be drawn for {self._file}: {self._posterior}", hint, "data")
        try:
            return self.law if levels is None else self._posterior.law(levels)
        except NoEstimate as reason:
            raise Fault(f"the law drawn for {self._file} is not valid: {reason}", key="data") from None


def _size(unit: str | None, time_unit: str | None, file: str) -> float:
    """Of the data's unit, in the model's. Ages with no unit are in the model's, and a model with none takes theirs."""
    if unit is None or time_unit is None:
        return 1.0
    try:
        size, power = units.lookup(unit, time_unit)
        if power == 1:
            return float(size)
    except Fault:
        pass
    message = f"the ages in {file} are in {quoted(unit)}, which cannot be converted to {quoted(time_unit)}"
    raise Fault(message, "change time_unit, or say what the ages are in with 'unit:'", "data")
