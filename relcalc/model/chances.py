"""Chances near 1, which are stored as their complements so that they keep their digits."""


def written_complement(chance: float) -> float | str:
    """1 - chance as a model file writes it: as text if a float would lose digits of `chance`."""
    from decimal import Decimal, localcontext

    with localcontext(prec=400):  # enough for 1 less the smallest float
        exact = 1 - Decimal(repr(chance))
    return float(exact) if Decimal(repr(float(exact))) == exact else f"{exact:f}"
