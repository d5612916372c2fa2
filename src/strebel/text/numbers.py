"""Lists of lengths and of complex numbers, as people type them."""

import math
import re
import unicodedata
from decimal import Decimal

_WRAPPING = re.compile(r"""[\[\](){}"'“”‘’]""")
_VULGAR = re.compile(r"(\d*)([¼-¾⅐-⅞])")
_REAL = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_TERM = re.compile(
    rf"(?!.*i.*i)(?P<sign>[+-]?)(?:i\*?)?(?P<top>{_REAL})?(?:\*?i)?(?:/(?P<bottom>{_REAL}))?"
)
_GROUPED = re.compile(r"[1-9]\d{0,2},\d{3}")


def parse_lengths(text: str, count: int) -> list[float]:
    """Read numbers or fractions. Commas are decimal when something else separates the items.

    >>> parse_lengths("[1,3,6]", 3), parse_lengths("0,5; 1/4; 2", 3)
    ([1.0, 3.0, 6.0], [0.5, 0.25, 2.0])
    """
    bare = re.sub(r"\s*[/⁄]\s*", "/", _bare(text))
    items = [item for item in re.split(r",*[\s;:]+,*", bare.strip(", ")) if item]
    with_commas = [item for item in items if "," in item]
    every_comma_separates = [part for item in items for part in item.split(",") if part]
    if len(items) < 2 or any(item.count(",") > 1 for item in items):
        return [_number(item) for item in every_comma_separates]
    if with_commas and len(every_comma_separates) == count:
        raise ValueError(
            f"{with_commas[0]!r} may be one length or two; separate all lengths in the same way"
        )
    if with_commas and "." in bare:
        raise ValueError(f"the lengths {text.strip()!r} mix points and commas; use one of them")
    if with_commas and all(_GROUPED.fullmatch(item) for item in with_commas):
        item = with_commas[0]
        raise ValueError(
            f"the length {item!r} is ambiguous; write {item.replace(',', '')} "
            f"or {item.replace(',', '.')}"
        )
    return [_number(item.replace(",", ".")) for item in items]


def _bare(text: str) -> str:
    return _WRAPPING.sub("", re.sub(r"[\]\)}]\s*[\[\({]", " ", text)).replace("−", "-").strip()


def _number(item: str, what: str = "length") -> float:
    try:
        if vulgar := _VULGAR.fullmatch(item):
            return float(vulgar[1] or 0) + unicodedata.numeric(vulgar[2])
        top, bottom = item.split("/") if "/" in item else (item, "1")
        exact = Decimal(top.replace("∞", "inf")) / Decimal(bottom)
    except (ValueError, ArithmeticError):
        raise ValueError(f"the {what} {item!r} is not a number") from None
    if exact and not float(exact):  # a zero would contract the edge
        raise ValueError(f"the {what} {item!r} is too small for double precision")
    return float(exact)


def parse_complex_list(text: str) -> list[complex]:
    """Read complex numbers between semicolons, or else commas, or else spaces.

    >>> parse_complex_list("0, 1, ∞, 1/2 - 0.4 I"), parse_complex_list("i 0.3 + 2j")
    ([0j, (1+0j), (inf+0j), (0.5-0.4j)], [1j, (0.3+2j)])
    """
    bare = _bare(text).strip(",; ")
    if separator := next((mark for mark in ";," if mark in bare), None):
        return list(map(parse_complex, bare.split(separator)))
    joined = re.sub(r"\s+([+-])\s+([\d.]+\s+[iIj]\b)?", lambda m: "".join(m[0].split()), bare)
    return list(map(parse_complex, joined.split()))


def parse_complex(text: str) -> complex:
    item = _bare(text).lower()
    if item.lstrip("+-") in ("inf", "infinity", "complexinfinity", "∞", "oo"):
        return complex(math.inf)
    tight = (
        re.sub(r"\s*([-+*/ij])\s*", r"\1", item)
        .replace("*^", "e")
        .replace(",", ".")
        .replace("j", "i")
    )
    terms = re.split(r"(?<=[^e])(?=[+-])", tight)
    matches = [_TERM.fullmatch(term) for term in terms]
    parts = {"i" in match[0]: match for match in matches if match and match[0].strip("+-")}
    if len(parts) != len(terms):
        raise ValueError(f"{item!r} is not a complex number; write it like 0.3+0.4i, or inf")
    real, imaginary = (
        _number(f"{part['sign']}{part['top'] or 1}/{part['bottom'] or 1}", "number") if part else 0
        for part in (parts.get(False), parts.get(True))
    )
    return complex(real, imaginary)
