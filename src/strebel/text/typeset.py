"""Tables for reading: rounded, as Markdown and as HTML."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice

Cells = Mapping[str, str]

_TEXT_COLUMNS = {"name", "word", "lengths", "notes"}
_ROUGH = re.compile(r"error|difference|tolerance|weight")
_FLOAT = re.compile(r"-?\d+(\.\d+|(\.\d+)?e[-+]\d+)")
_MOST_ROWS = 5000
_STYLE = (
    "body{font:14px sans-serif;margin:2em}table{border-collapse:collapse}"
    "th,td{padding:.25em .7em;text-align:left;border-bottom:1px solid #ddd}"
    "th{position:sticky;top:0;background:#eee}"
)


def is_float(column: str, cell: str) -> bool:
    return column not in _TEXT_COLUMNS and bool(_FLOAT.fullmatch(cell))


def rounded(column: str, row: Cells) -> str:
    """Keep three digits of an error, and ten of a value unless its own error allows fewer.

    >>> row = {"name": "1.50", "estimate": "0.05719053", "error": "0.00043624"}
    >>> [rounded(column, row) for column in row]
    ['1.50', '0.05719', '4.36e-4']
    """
    if not is_float(column, row[column]):
        return row[column]
    value, digits = float(row[column]), 10
    if column in ("estimate", "share") and value and (error := float(row["error"])) > 0:
        digits = max(2, math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2)
    if _ROUGH.search(column):
        text = f"{value:.2e}" if 0 < value < 0.1 else f"{value:.3g}"
    else:
        text = f"{value:.{digits}g}"
    return re.sub(r"\.?0*e\+?(-?)0*", r"e\1", text)


def markdown_table(rows: Iterable[Cells], columns: Sequence[str]) -> str:
    lines = [columns, ["---"] * len(columns)]
    lines += [[rounded(column, row) for column in columns] for row in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def html_page(title: str, caption: str, table: Iterable[Cells]) -> str:
    remaining = iter(table)
    rows = list(islice(remaining, _MOST_ROWS))
    if left_out := sum(1 for _ in remaining):
        caption += f" The CSV file has {left_out} more rows."
    head = "".join(f"<th>{escape(column)}</th>" for column in (rows[0] if rows else ()))
    body = "\n".join(
        "<tr>" + "".join(f"<td>{escape(rounded(column, row))}</td>" for column in row) + "</tr>"
        for row in rows
    )
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1><p>{escape(caption)}</p>\n"
        f"<table><tr>{head}</tr>\n{body}\n</table></body></html>\n"
    )
