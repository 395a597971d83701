"""The safety integrity levels of IEC 61508-1: a decade of PFDavg, or of PFH, for each of the levels 1 to 4."""

from relcalc.formats.quantities.units import TIME_UNITS, lookup

PFD_LIMITS = (1e-1, 1e-2, 1e-3, 1e-4)  # a PFDavg must be below these for SIL 1, 2, 3 and 4
PFH_LIMITS = (1e-5, 1e-6, 1e-7, 1e-8)  # in an hour


def by_pfd(value: float, error: float | None) -> int:
    """The SIL of a PFDavg, or 0 if it reaches none. If its error reaches into a worse band, that band is given."""
    return sum(value + (error or 0.0) < limit for limit in PFD_LIMITS)


def by_pfh(value: float | None, error: float | None, time_unit: str | None) -> int | None:
    """The SIL of a PFH, or None if the model's time unit cannot be converted to hours."""
    if value is None or time_unit not in TIME_UNITS:
        return None
    hourly = (value + (error or 0.0)) * float(lookup("hours", time_unit)[0])
    return sum(hourly < limit for limit in PFH_LIMITS)
