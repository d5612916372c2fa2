"""Lists of lengths and of complex numbers, as people type them."""

import math
import re
from itertools import pairwise

from strebel.text.arithmetic import NotANumberError, evaluate

_QUOTES = re.compile("""["'“”‘’]""")
_GROUPED = re.compile(r"[1-9]\d{0,2},\d{3}")
_INFINITE = "inf", "infinity", "complexinfinity", "∞", "oo", "zoo"
_OPENING, _CLOSING = "([{", ")]}"
_KEPT_SPACE = "\0"  # stands for a space that parts no items
_CONTAINER = re.compile(r"^\s*(?:\w+\.)?\w*(?:array|[mM]atrix)(?=\s*[(\[])|,\s*dtype=[\w.]+")
_SCALAR_TYPE = re.compile(r"\b(?:np|numpy)\.(?:float|complex|int)\d+(?=\()")
_UNSIGNED = r"(?:[\d.]+(?:e[+-]?\d+)?|inf)"
_TWO_PARTS = re.compile(rf"([+-]?{_UNSIGNED}) ?([+-]{_UNSIGNED}[ijI])(?: |$)")


def parse_real(text: str, what: str = "number") -> float:
    item = text.strip().replace("−", "-")
    if (name := item.lower().lstrip("+-")) in (*_INFINITE, "nan"):
        return math.nan if name == "nan" else -math.inf if item[0] == "-" else math.inf
    try:
        value = evaluate(item)
    except NotANumberError as error:
        raise ValueError(f"the {what} {item!r} is not a number{_reason(error)}") from None
    if value.imag:
        raise ValueError(f"the {what} {item!r} is not real")
    return value.real


def parse_lengths(text: str, count: int) -> list[float]:
    """Read real numbers. Commas are decimal when something else separates the items.

    >>> parse_lengths("[1,3,6]", 3), parse_lengths("0,5; 1/(2*2); 2*^3", 3)
    ([1.0, 3.0, 6.0], [0.5, 0.25, 2000.0])
    """
    bare = _without_list_brackets(_tidy(text))
    items = [item for item in re.split(r",*[\s;:]+,*", bare.strip(", ")) if item]
    with_commas = [item for item in items if "," in item]
    every_comma_separates = [part for item in items for part in item.split(",") if part]
    if len(items) < 2 or any(item.count(",") > 1 for item in items):
        items = every_comma_separates
    elif with_commas and len(every_comma_separates) == count:
        raise ValueError(
            f"{with_commas[0]!r} may be one length or two; separate all lengths in the same way"
        )
    elif with_commas and "." in bare:
        raise ValueError(f"the lengths {text.strip()!r} mix points and commas; use one of them")
    elif with_commas and all(_GROUPED.fullmatch(item) for item in with_commas):
        item = with_commas[0]
        raise ValueError(
            f"the length {item!r} is ambiguous; write {item.replace(',', '')} "
            f"or {item.replace(',', '.')}"
        )
    return [
        parse_real(item.replace(",", ".").replace(_KEPT_SPACE, " "), "length") for item in items
    ]


def parse_complex_list(text: str) -> list[complex]:
    """Read complex numbers between semicolons, or else commas, or else spaces.

    >>> parse_complex_list("0, 1, ∞, 1/2 - 0.4 I"), parse_complex_list("i (0.3, 2)")
    ([0j, (1+0j), (inf+0j), (0.5-0.4j)], [1j, (0.3+2j)])
    """
    return list(map(parse_complex, split_list(text)))


def parse_complex_matrix(text: str) -> list[list[complex]]:
    """Read rows in brackets, or parted by semicolons or lines, or all entries in one list.

    >>> parse_complex_matrix("{{I, 1/2}, {1/2, 2 I}}") == parse_complex_matrix("i 0.5; 0.5 2i")
    True
    """
    bare = _CONTAINER.sub("", text)
    rows = [
        parse_complex_list(row) for row in split_list(re.sub(r"(?<=[^\s,;\[{(])\s*\n", ";", bare))
    ]
    entries = [entry for row in rows for entry in row]
    size = math.isqrt(len(entries))
    if not size or size**2 != len(entries) or {len(row) for row in rows} not in ({1}, {size}):
        raise ValueError(f"{text!r} is not a square matrix; write it like 2i, 0.3; 0.3, 3i")
    return [entries[start : start + size] for start in range(0, len(entries), size)]


def split_list(text: str) -> list[str]:
    """Return the items of the outermost list, with the brackets that are their own."""
    bare = _tidy(text).strip(",; ")
    while _is_wrapped(bare):
        bare = bare[1:-1].strip(",; ")
    for separator in ";,":
        if len(items := _split(bare, separator)) > 1:
            return items
    # A spaced i belongs to the imaginary part before it.
    bare = re.sub(r"(?<=\S)([+-][\d.]+)\s+([iIj])\b", r"\1\2", bare)
    bare = re.sub(r"(?<=[])}])(?=[\[({])", " ", _without_padding(bare))
    items = [item for item in _split(bare, " ") if item]
    for real, imaginary in pairwise(items):
        if imaginary[0] == "+" and _TWO_PARTS.fullmatch(f"{real} {imaginary}"):
            raise _one_or_two(f"{real} {imaginary}")
    return items


def _without_padding(text: str) -> str:
    """NumPy pads real parts, as in 0.5 +1.j, and prints both parts of every entry with a point."""
    entries = list(_TWO_PARTS.finditer(text))
    if "".join(entry[0] for entry in entries) != text:
        return text
    if all("." in entry[2] and entry[2].endswith("j") for entry in entries):
        return " ".join(entry[1] + entry[2] for entry in entries)
    for entry in entries if len(entries) > 1 else ():
        if " " in entry[0].strip():
            raise _one_or_two(entry[0].strip())
    return text


def _one_or_two(text: str) -> ValueError:
    return ValueError(f"{text!r} may be one number or two; put commas between the numbers")


def parse_complex(text: str) -> complex:
    """Read an expression, ∞, or a pair (re, im) in brackets."""
    item = _tidy(text)
    inner = item
    while _is_wrapped(inner):
        inner = inner[1:-1].strip()
    if re.sub(r"(?<=inf) ?[+-].*j$", "", inner.lower().lstrip("+-")) in _INFINITE:
        return complex(math.inf)
    try:
        if inner != item and len(parts := _split(inner, ",")) == 2:
            real, imaginary = map(evaluate, parts)
            if real.imag or imaginary.imag:
                raise NotANumberError("a pair in brackets is a real and an imaginary part")
            return complex(real.real, imaginary.real)
        return evaluate(item if "." in item else re.sub(r"(?<=\d),(?=\d)", ".", item))
    except NotANumberError as error:
        hint = _reason(error) or "; write it like 0.3+0.4i, (0.3, 0.4) or inf"
        raise ValueError(f"{item!r} is not a complex number{hint}") from None


def _reason(error: NotANumberError) -> str:
    return f": {error}" if error.args else ""


def _tidy(text: str) -> str:
    """Drop quotes, and the spaces round an operator. A sign with a space on one side may start an
    item, so it keeps that."""
    plain = _SCALAR_TYPE.sub("", _CONTAINER.sub("", _QUOTES.sub("", text)))
    plain = " ".join(plain.replace("−", "-").split())
    return re.sub(r" ?([*/⁄^×·]) ?| ([+-]) ", lambda match: match[1] or match[2], plain)


def _brackets(text: str) -> dict[int, int]:
    """Return the place where each bracket closes, by the place where it opens."""
    opened, closes = [], {}
    for place, character in enumerate(text):
        if character in _OPENING:
            opened.append(place)
        elif character in _CLOSING:
            if not opened:
                raise ValueError(f"the brackets of {text!r} do not match")
            closes[opened.pop()] = place
    if opened:
        raise ValueError(f"the brackets of {text!r} do not match")
    return closes


def _is_wrapped(text: str) -> bool:
    return _brackets(text).get(0) == len(text) - 1


def _split(text: str, separator: str) -> list[str]:
    """Split outside all brackets."""
    pairs = _brackets(text).items()
    places = [
        place
        for place, character in enumerate(text)
        if character == separator and not any(start < place < end for start, end in pairs)
    ]
    ends = zip([-1, *places], [*places, len(text)], strict=True)
    return [text[start + 1 : end].strip() for start, end in ends]


def _without_list_brackets(text: str) -> str:
    """Brackets that touch a digit, a name or an operator are part of a number, and stay."""
    characters, kept_until = list(text), -1
    for start, end in sorted(_brackets(text).items()):
        if start < kept_until:
            continue
        neighbours = text[max(start - 1, 0) : start] + text[end + 1 : end + 2]
        if neighbours.strip(" ,;:" + _OPENING + _CLOSING):
            kept_until = end
            characters[start:end] = text[start:end].replace(" ", _KEPT_SPACE)
        else:
            characters[start] = " " if text[:start].endswith(tuple(_CLOSING)) else ""
            characters[end] = ""
    return "".join(characters)
