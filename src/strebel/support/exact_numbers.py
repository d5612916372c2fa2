"""Numbers that are taken exactly, for work at any precision."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb, fmpq, fmpz
from numpy.typing import NDArray

_REAL = r"(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,4})?)"
_COMPLEX = re.compile(
    rf"(?P<real>[+-]?{_REAL}(?![\d./eE]*\*?[ijI]))?(?:(?P<imag>[+-]?{_REAL}?)\*?[ijI])?"
)


class Exact(NamedTuple):
    real: Fraction
    imag: Fraction = Fraction(0)
    rounding: float = 0.0  # the relative one of the binary float that it was given as

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


def ball(number: "Exact | complex") -> acb:
    """Return a number in FLINT's working precision."""
    if not isinstance(number, Exact):
        return acb(number)
    return acb(*(arb(fmpq(part.numerator, part.denominator)) for part in number[:2]))


def exact_array(name: str, values: Any) -> NDArray:
    """Read integers, floats, fractions, decimals, text, and the numbers of mpmath and FLINT."""
    given = np.array(values.tolist() if hasattr(values, "tolist") else values, dtype=object)
    found = np.empty(given.shape, dtype=object)
    for place in np.ndindex(given.shape):
        try:
            found[place] = _exact(given[place])
        except (TypeError, ValueError, ArithmeticError):
            raise ValueError(
                f'{name} must be finite numbers, or text such as "1/3" or "0.1+0.2i", '
                f"not {given[place]!r}"
            ) from None
    return found


def _exact(value: Any) -> Exact:
    if isinstance(value, str):
        match = _COMPLEX.fullmatch("".join(value.replace("−", "-").split()).strip("()"))
        if not match or not match[0]:
            raise ValueError
        imaginary = {None: "0", "": "1", "+": "1", "-": "-1"}.get(match["imag"], match["imag"])
        return Exact(Fraction(match["real"] or 0), Fraction(imaginary))
    if hasattr(value, "as_real_imag"):  # SymPy's numbers
        parts = value.as_real_imag()
    elif isinstance(value, complex | np.complexfloating | acb) or hasattr(value, "_mpc_"):
        parts = value.real, value.imag
    else:
        parts = (value,)
    fractions = list(map(_fraction, parts))
    floats = [x for x, part in zip(fractions, parts, strict=True) if x and _is_binary(part)]
    # A mantissa may end in zeros, but only doubles are taken to be that short.
    bits = max((_mantissa_bits(x) for x in floats), default=0)
    rounding = 2.0 ** -min(max(bits, 53), 1000) if floats else 0.0
    return Exact(fractions[0], sum(fractions[1:], Fraction(0)), rounding)


def _is_binary(value: Any) -> bool:
    return not isinstance(value, Rational | fmpz | fmpq | Decimal)


def _mantissa_bits(x: Fraction) -> int:
    return (abs(x.numerator) // (x.numerator & -x.numerator)).bit_length()


def _fraction(value: Any) -> Fraction:
    if isinstance(value, Rational):
        parts = value.numerator, value.denominator  # in Sage these are methods
        return Fraction(*(int(part() if callable(part) else part) for part in parts))
    if isinstance(value, fmpz | fmpq):
        return Fraction(int(fmpq(value).p), int(fmpq(value).q))
    if isinstance(value, arb) and value.is_finite():
        mantissa, exponent = map(int, value.mid().man_exp())
    elif hasattr(value, "_mpf_") and np.isfinite(float(value)):
        negative, mantissa, exponent = map(int, value._mpf_[:3])
        mantissa *= (-1) ** negative
    elif hasattr(value, "as_integer_ratio"):
        return Fraction(*map(int, value.as_integer_ratio()))
    else:
        raise TypeError
    return mantissa * Fraction(2) ** exponent
