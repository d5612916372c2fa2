"""One number as people write it, by a small grammar.

sum     = [sign] product {sign product}
product = power {("*" | "/" | nothing) power}
power   = atom ["^" [sign] power]
atom    = literal | i | pi | (sqrt | exp | "e^") atom | "(" sum ")"
"""

import cmath
import re
import unicodedata
from decimal import Decimal

_TOKEN = re.compile(
    r"(?P<whole>\d*)(?P<vulgar>[¼-¾⅐-⅞])"
    r"|(?P<digits>\d+\.?\d*|\.\d+)(?:`+[\d.]*)?(?:(?:e|\*\^)(?P<exponent>[+-]?\d+))?"
    r"|\*\*|[a-z]+|\S"
)
_POWER_OF_E = re.compile(r"(?<![a-z])e\s*(?:\^|\*\*)\s*(?=[({])")
_SYNONYMS = {"j": "i", "im": "i", "π": "pi", "√": "sqrt", "**": "^", "×": "*", "·": "*", "⁄": "/"}
_SYNONYMS |= dict(zip("[]{}−", "()()-", strict=True))
_CONSTANTS = {"i": 1j, "pi": cmath.pi}
_FUNCTIONS = {"sqrt": cmath.sqrt, "exp": cmath.exp}


class NotANumberError(ValueError):
    """The message, if there is one, says what is wrong."""


def evaluate(text: str) -> complex:
    """Return the value of an expression. What may be read in two ways is refused.

    >>> evaluate("(1+3i)/2"), evaluate("1.5*^-3"), evaluate("Sqrt[-4]")
    ((0.5+1.5j), (0.0015+0j), 2j)
    """
    plain = _POWER_OF_E.sub("exp", text.lower())
    if re.search(r"e\s*(\^|\*\*)", plain):
        raise NotANumberError("put brackets round the exponent of e, as in e^(2 pi i/3)")
    reader = _Reader([_token(match) for match in _TOKEN.finditer(plain)])
    try:
        value = reader.sum()
    except (ArithmeticError, RecursionError):
        raise NotANumberError from None
    if reader.tokens or not cmath.isfinite(value):
        raise NotANumberError
    return value + 0


def _token(match: re.Match[str]) -> str | float:
    if match["vulgar"]:
        return float(match["whole"] or 0) + unicodedata.numeric(match["vulgar"])
    if not match["digits"]:
        return _SYNONYMS.get(match[0], match[0])
    value = float(f"{match['digits']}e{match['exponent'] or 0}")
    if Decimal(match["digits"]) and not value:  # as a length, a zero would contract the edge
        raise NotANumberError("it is too small for double precision")
    return value


class _Reader:
    def __init__(self, tokens: list[str | float]) -> None:
        self.tokens = tokens

    def sum(self) -> complex:
        total, plain = 0j, set()
        while True:
            sign, before = self._sign(), self.tokens.copy()
            term = self._product()
            read = before[: len(before) - len(self.tokens)]
            if all(isinstance(token, float) or token in ("i", "*", "/") for token in read):
                if ("i" in read) in plain:  # a lost i, or a lost separator
                    raise NotANumberError("it adds two real parts, or two imaginary ones")
                plain.add("i" in read)
            total += sign * term
            if self._next not in ("+", "-"):
                return total

    def _product(self) -> complex:
        after_name, divided = self._next in _CONSTANTS, False
        value = self._power()
        while True:
            if self._next in ("*", "/"):
                divided = self.tokens.pop(0) == "/"
            elif self._next not in (*_CONSTANTS, *_FUNCTIONS) and not (
                after_name and (isinstance(self._next, float) or self._next == "(")
            ):
                return value
            elif divided:
                raise NotANumberError("put brackets round what it divides by, or write *")
            sign, after_name = self._sign(), self._next in _CONSTANTS
            factor = sign * self._power()
            value = value / factor if divided else value * factor

    def _power(self) -> complex:
        base = self._atom()
        if self._next != "^":
            return base
        self.tokens.pop(0)
        return base ** (self._sign() * self._power())

    def _atom(self) -> complex:
        token = self.tokens.pop(0) if self.tokens else ""
        if isinstance(token, float):
            return complex(token)
        if token in _CONSTANTS:
            return _CONSTANTS[token]
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](self._atom())
        if token == "(":
            value = self.sum()
            if self._next == ")":
                self.tokens.pop(0)
                return value
        raise NotANumberError

    def _sign(self) -> int:
        return -1 if self._next in ("+", "-") and self.tokens.pop(0) == "-" else 1

    @property
    def _next(self) -> str | float:
        return self.tokens[0] if self.tokens else ""
