"""mpmath's numbers, printed with their own digits and not with those of mpmath's context."""

from typing import Any

import mpmath
from flint import acb


class _Printed:
    digits = 15

    def __str__(self) -> str:
        with mpmath.workdps(self.digits):
            return super().__str__()

    def __repr__(self) -> str:
        with mpmath.workdps(self.digits):
            return super().__repr__()


class mpf(_Printed, mpmath.mpf):  # mpmath prints the name of the class
    pass


class mpc(_Printed, mpmath.mpc):
    real = property(lambda self: _made(mpf, self.digits, super().real))
    imag = property(lambda self: _made(mpf, self.digits, super().imag))


def as_mpmath(number: acb, digits: int) -> Any:
    """Return the midpoint with all its bits, whatever mpmath's own precision is."""
    parts = [tuple(map(int, part.mid().man_exp())) for part in (number.real, number.imag)]
    with mpmath.workprec(max(53, *(mantissa.bit_length() for mantissa, _ in parts))):
        exact = mpmath.mpc(*(mpmath.ldexp(mantissa, exponent) for mantissa, exponent in parts))
    return _made(mpc, digits, exact)


def _made(kind: Any, digits: int, value: Any) -> Any:
    with mpmath.workdps(10 * digits + 1000):  # so that nothing is rounded
        number = kind(value)
    number.digits = digits
    return number
