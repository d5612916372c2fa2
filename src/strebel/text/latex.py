"""Tables and macros for a paper. The tables need the package booktabs."""

import math
import re
from collections.abc import Iterable, Sequence

from strebel.text.escaping import PREAMBLE, escaped
from strebel.text.typeset import Cells, is_float, rounded

_BY_SPACE: tuple[str, ...] = (
    "weil_petersson",
    "thick_share",
    "mean_systole",
    "string_vertex",
    "mass_shift",
)
_BY_SPACE += "minimal_string", "complex_liouville", "pure_gravity", "c1_thermal"
_SPELT = dict(
    zip(
        "0123456789.",
        ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Point"],
        strict=True,
    )
)


def tabular(rows: Iterable[Cells], columns: Sequence[str]) -> str:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    table = "\n".join(
        [
            rf"\begin{{tabular}}{{{'l' * len(columns)}}}",
            r"\toprule",
            line(column.replace("_", " ") for column in columns),
            r"\midrule",
            *(line(_cell(column, row) for column in columns) for row in rows),
            r"\bottomrule",
            "\\end{tabular}\n",
        ]
    )
    return table if table.isascii() else PREAMBLE + table


def macros(summary: Iterable[Cells], integrals: Iterable[Cells]) -> str:
    r"""Define a macro for each row of the summary, and two for each integral.

    >>> print(macros([{"check": "igusa_chi10", "method": "paper", "max_error": "4.7e-06"}], []))
    \newcommand{\IgusaChiOneZeroPaperError}{\ensuremath{4.7\times10^{-6}}}
    <BLANKLINE>
    """
    values = {f"{row['check']}_{row['method']}_error": _cell("max_error", row) for row in summary}
    for row in integrals:
        name = _integral_name(row)
        values[name] = _cell("estimate", row)
        if row.get("estimate_im"):
            values[f"{name}_imaginary"] = _cell("estimate_im", row)
        values[f"{name}_error"] = _cell("error", row)
    return "".join(f"\\newcommand{{\\{_macro_name(k)}}}{{{v}}}\n" for k, v in values.items())


def _integral_name(row: Cells) -> str:
    if "observable" in row:
        return f"genus{row['genus']}_{row['observable']}"
    name = row["amplitude"]
    if name == "virasoro_shapiro" and not math.isclose(float(row["parameter"]), -4 / 3):
        return f"{name}_minus{-float(row['parameter']):f}".rstrip("0.")
    if name.startswith("c1_") and name[3].isdigit():
        energy = f"{float(row['parameter']):f}".rstrip("0").rstrip(".")
        return f"{name}_genus{row['genus']}_{row['energies']}{energy}"
    if name.startswith(("c1_R", "kawazumi")) and row["genus"] != "2":
        return f"{name}_genus{row['genus']}"
    if name in _BY_SPACE:
        parameter = f"_at{float(row['parameter']):g}" if row["parameter"] else ""
        return f"{name}_genus{row['genus']}_punctures{row['punctures']}{parameter}"
    return name + {"hodge": row["genus"], "contact_term": row["punctures"]}.get(name, "")


def _macro_name(name: str) -> str:
    """TeX allows only letters in a name."""
    camel = "".join(part[0].upper() + part[1:] for part in name.split("_"))
    return "".join(_SPELT.get(character, character) for character in camel)


def _cell(column: str, row: Cells) -> str:
    if not is_float(column, row[column]):
        return escaped(row[column])
    number = re.sub(r"e(.*)", r"\\times10^{\1}", rounded(column, row))
    return rf"\ensuremath{{{number}}}"
