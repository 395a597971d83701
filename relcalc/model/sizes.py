"""The laws of group sizes in Radner's statistically described systems. A size is at least 1."""

from relcalc.model.body import Data
from relcalc.model.record import record


@record
class PoissonSize:
    """Size - 1 is Poisson; `mean` is the mean size."""

    mean: float

    def signature(self) -> str:
        return f"PoissonSize(mean={self.mean!r})"

    def written(self) -> Data:
        return {"poisson": {"mean": self.mean}}


@record
class GeometricSize:
    """Size 1 with chance p, else geometric: P(k) = (1 - r) r^(k - 1). The plain geometric law has p = 0."""

    p: float
    r: float

    def signature(self) -> str:
        return f"GeometricSize(p={self.p!r}, r={self.r!r})"

    def written(self) -> Data:
        return {"modified_geometric": {"p": self.p, "r": self.r}}


@record
class TableSize:
    """(size, chance) pairs by rising size, with chances that sum to 1. A fixed size is a table of one row."""

    rows: tuple[tuple[int, float], ...]

    def signature(self) -> str:
        return f"TableSize(rows={self.rows!r})"

    def written(self) -> Data | int:
        return self.rows[0][0] if len(self.rows) == 1 else {"table": dict(self.rows)}


Size = PoissonSize | GeometricSize | TableSize
