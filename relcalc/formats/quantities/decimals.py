"""The reader's arithmetic. It is decimal, with so many digits that 1 - p is right for any p that a float holds."""

from decimal import Context, Decimal, DivisionByZero, InvalidOperation, Overflow, Underflow

SMALLEST, LARGEST = 1e-300, 1e300  # of a number that is not 0; the margin keeps 1/x finite

EXACT = Context(prec=340, Emax=9999, Emin=-9999, traps=[DivisionByZero, InvalidOperation, Overflow, Underflow])
ROOTS = EXACT.copy()
ROOTS.prec = 40  # a fractional power to 340 digits takes milliseconds


def power(base: Decimal, exponent: Decimal) -> Decimal:
    if not base and exponent < 0:
        raise DivisionByZero
    if exponent == exponent.to_integral_value() and exponent.copy_abs() < 10**18:
        return EXACT.power(base, exponent)
    return ROOTS.power(base, ROOTS.plus(exponent))


def check_size(value: Decimal) -> None:
    if value and not SMALLEST <= float(value.copy_abs()) <= LARGEST:
        raise Overflow
