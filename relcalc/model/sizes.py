"""The laws of group sizes in Radner's statistically described systems. A size is at least 1."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PoissonSize:
    """Size - 1 is Poisson; `mean` is the mean size."""

    mean: float


@dataclass(frozen=True)
class GeometricSize:
    """Size 1 with chance p, else geometric: P(k) = (1 - r) r^(k - 1). The plain geometric law has p = 0."""

    p: float
    r: float


@dataclass(frozen=True)
class TableSize:
    """(size, chance) pairs by rising size, with chances that sum to 1. A fixed size is a table of one row."""

    rows: tuple[tuple[int, float], ...]


Size = PoissonSize | GeometricSize | TableSize
