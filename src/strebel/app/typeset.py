"""Tables for reading: rounded, as Markdown and as HTML."""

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


def rounded(column: str, cell: str) -> str:
    """Keep three digits of an error, and ten of a value.

    >>> rounded("max_error", "0.000447123"), rounded("name", "1.50")
    ('4.47e-4', '1.50')
    """
    if not is_float(column, cell):
        return cell
    value, rough = float(cell), _ROUGH.search(column)
    text = f"{value:.2e}" if rough and 0 < value < 0.1 else f"{value:.{3 if rough else 10}g}"
    return re.sub(r"\.?0*e\+?(-?)0*", r"e\1", text)


def markdown_table(rows: Iterable[Cells], columns: Sequence[str]) -> str:
    lines = [columns, ["---"] * len(columns)]
    lines += [[rounded(column, row[column]) for column in columns] for row in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def html_page(title: str, caption: str, table: Iterable[Cells]) -> str:
    remaining = iter(table)
    rows = list(islice(remaining, _MOST_ROWS))
    if left_out := sum(1 for _ in remaining):
        caption += f" The CSV file has {left_out} more rows."
    head = "".join(f"<th>{escape(column)}</th>" for column in (rows[0] if rows else ()))
    body = "\n".join(
        "<tr>" + "".join(f"<td>{escape(rounded(*cell))}</td>" for cell in row.items()) + "</tr>"
        for row in rows
    )
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1><p>{escape(caption)}</p>\n"
        f"<table><tr>{head}</tr>\n{body}\n</table></body></html>\n"
    )
