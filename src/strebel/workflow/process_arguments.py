"""The arguments of a process, from what YAML left as text to numbers that JSON can hold."""

import re
from collections.abc import Mapping
from typing import Any

from strebel.amplitudes.registry import AMPLITUDES, Amplitude
from strebel.support.errors import require_known
from strebel.support.users_files import checked_place
from strebel.text.numbers import parse_complex, split_list
from strebel.workflow.settings import SWITCHES

_OTHER_KEYS = "scan", "method", "figure", "pilot", "chunks", "chunk_samples", "seed"
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")


def read_arguments(name: str, block: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields of a `Process`."""
    require_known("amplitude", name, AMPLITUDES)
    amplitude, fixed = AMPLITUDES[name], dict(block)
    require_known("method", method := fixed.pop("method", "sampler"), ["sampler", "quadrature"])
    if not isinstance(scan := fixed.pop("scan", None) or {}, Mapping):
        raise ValueError("scan must give a list for an argument, as in scan: {radius: [1, 2]}")
    for key in [*fixed, *scan]:
        if key in fixed and key in scan:
            raise ValueError(f"{key} is both fixed and scanned; give it once")
        if key in ("samples", "target_error"):
            raise ValueError(f"a process takes chunks and chunk_samples, and not {key}")
        if key in _OTHER_KEYS:
            raise ValueError(f"{key} cannot be scanned")
        if amplitude.place not in [*fixed, *scan]:  # a user's function takes keys of its own
            require_known("argument", key, [*amplitude.arguments, *_OTHER_KEYS])
    columns = {
        key: [_argument(amplitude, key, value) for value in _items(f"scan.{key}", values)]
        for key, values in scan.items()
    }
    if len({len(values) for values in columns.values()}) > 1 or not all(columns.values()):
        raise ValueError("the lists of a scan go together, so they need one length, and not 0")
    fixed = {key: _argument(amplitude, key, value) for key, value in fixed.items()}
    return {"amplitude": name, "fixed": fixed, "scan": columns, "method": method}


def rows_of(process: dict[str, Any], key: str, value: Any) -> dict[str, Any]:
    """Keep the rows of a scan in which an argument has this value."""
    if key not in (scan := process["scan"]):
        return process
    rows = [i for i, other in enumerate(scan[key]) if other == value]
    return process | {"scan": {name: [column[i] for i in rows] for name, column in scan.items()}}


def _argument(amplitude: Amplitude, key: str, value: Any) -> Any:
    listed = key in ("incoming", "outgoing", "momenta", *amplitude.lists)
    items = _items(key, value) if listed else [value]
    if key in amplitude.arguments and any(isinstance(item, list) for item in items):
        wanted = "one list of numbers" if listed else "one value"
        raise ValueError(f"{key} takes {wanted}; for several, write scan: {{{key}: {value}}}")
    if key == amplitude.place:
        return checked_place(value, key)
    numbers = [_number(key, item) for item in items]
    if key == "genus" and type(numbers[0]) is not int:
        raise ValueError(f"genus must be an integer, not {value!r}")
    return numbers if listed else numbers[0]


def _items(key: str, values: Any) -> list:
    if not isinstance(values, str):
        return list(values) if isinstance(values, list | tuple) else [values]
    if re.search(r"\d\s*(:|\.\.)\s*\d", values):
        raise ValueError(f"{key}: {values!r} looks like a range; list its values in [brackets]")
    may_be_decimal = re.search(r"\d,\d", values) and not re.search(r"[.;]", values)
    if may_be_decimal and (values.count(",") == 1 or re.search(r"\S\s+\S|\b0,\d", values)):
        raise ValueError(
            f"{key}: in {values!r} a comma may be a decimal mark or part two numbers; write "
            "decimals with a point, and a space after a comma"
        )
    if re.fullmatch(r"\s*\(\s*0\.?0*\s*,[^,]*\)\s*", values):
        raise ValueError(
            f"{key}: {values} may be one complex number or two real ones; write [{values}] or "
            f"[{values.strip('() ')}]"
        )
    return split_list(values)


def _number(key: str, value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_number(key, item) for item in value]
    if (word := str(value).strip().lower()) in (*SWITCHES, "none", "null"):
        return SWITCHES.get(word)
    if _GROUPED.fullmatch(word):
        raise ValueError(f"{key}: {word} is ambiguous; write {word.replace(',', '')}, or a point")
    try:
        number = parse_complex(str(value))
    except ValueError as error:
        if key in ("genus", "punctures"):
            raise ValueError(f"{key} must be an integer, not {value!r}") from None
        raise ValueError(f"{key}: {error}") from None
    if number.imag:
        return {"re": number.real, "im": number.imag}
    return int(number.real) if number.real.is_integer() and abs(number) < 2**53 else number.real
