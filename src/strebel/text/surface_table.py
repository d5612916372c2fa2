"""A user's table of surfaces, with the columns name, word and lengths (docs/surfaces.md)."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from strebel.graphs.ribbon import RibbonGraph
from strebel.support.decoding import DEFAULT_CODE_PAGE, read_text
from strebel.surfaces.disks import glue
from strebel.text.numbers import parse_lengths

_COLUMNS = {"name": "name", "word": "word", "length": "lengths", "channel": "channel"}
_COLUMNS |= {"twist": "twists", "boundary": "boundaries", "boundarie": "boundaries"}


class Entry(NamedTuple):
    name: str
    graph: RibbonGraph
    lengths: list[float]


def checked_entry(name: str, word: str, lengths: str) -> Entry:
    graph = RibbonGraph.from_word(word)
    entry = Entry(name, graph, parse_lengths(lengths, graph.edge_count))
    glue(graph, entry.lengths)
    return entry


class Layout(NamedTuple):
    required: tuple[str, ...]  # the columns, of which the first says what the surface is glued from
    entry: Callable[[str, dict[str, str]], Any]  # takes the name and the cells of a row


GRAPHS = Layout(
    ("word", "lengths"), lambda name, row: checked_entry(name, row["word"], row["lengths"])
)


def read_surfaces(
    path: str | Path, code_page: str = DEFAULT_CODE_PAGE, layouts: Sequence[Layout] = (GRAPHS,)
) -> list:
    """Check every row, so that a bad one is refused before any is solved."""
    lines = io.StringIO(read_text(path, code_page), newline=None).readlines()
    start, delimiter, header, layout = _find_header(path, lines, layouts)
    entries = []
    for number, cells in _rows(path, lines, start + 1, delimiter):
        if not any(cells) or _header(cells) == header or _is_comment(cells):
            continue
        name = ""
        try:
            row = _by_column(cells, header, delimiter, layout.required)
            name = " ".join(row.get("name", "").split())
            entries.append(layout.entry(name or f"row {number}", row))
        except ValueError as error:
            where = f"row {number} ({name})" if name else f"row {number}"
            raise ValueError(f"{path}, {where}: {error}") from None
    if not entries:
        raise ValueError(f"{path} has a header but no surfaces")
    return entries


def _find_header(
    path: str | Path, lines: list[str], layouts: Sequence[Layout]
) -> tuple[int, str, list[str], Layout]:
    for index, line in enumerate(lines):
        for delimiter, layout in product("\t;,", layouts):
            header = _header([cell.strip(' "\n#') for cell in line.split(delimiter)])
            if set(layout.required) <= set(header):
                if repeated := [name for name in _COLUMNS.values() if header.count(name) > 1]:
                    raise ValueError(f"{path}, row {index + 1}: two columns are {repeated[0]!r}")
                return index, delimiter, header, layout
    wanted = ", or ".join(", ".join(["name", *layout.required]) for layout in layouts)
    raise ValueError(
        f"{path} has no header with the columns {wanted} between commas, semicolons or tabs"
    )


def _header(cells: list[str]) -> list[str]:
    names = [cell.strip().casefold() for cell in cells]
    while names and not names[-1]:
        names.pop()
    return [_COLUMNS.get(name.removesuffix("s"), name) for name in names]


def _rows(
    path: str | Path, lines: list[str], start: int, delimiter: str
) -> Iterator[tuple[int, list[str]]]:
    """Yield the cells of each row, with the number of the line on which it starts."""
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True)
    number = start + 1
    try:
        for cells in reader:
            yield number, [cell.strip() for cell in cells]
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"{path}, row {number}: {error}") from None


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and (cells[0].startswith("# ") or not any(cells[1:]))


def _by_column(
    cells: list[str], header: list[str], delimiter: str, required: tuple[str, ...]
) -> dict[str, str]:
    """Put together again the lists that were split because they had no quotes."""
    joint = "," if delimiter == "," else "; "
    whole: list[str] = []
    for cell in cells:
        in_list = 0 < len(whole) <= len(header) and header[len(whole) - 1] in (
            *required,
            "boundaries",
        )
        if in_list and len(re.findall(r"[\[({]", whole[-1])) > len(re.findall(r"[])}]", whole[-1])):
            whole[-1] += joint + cell
        else:
            whole.append(cell)
    if surplus := [cell for cell in whole[len(header) :] if cell]:
        if (
            header[-1] != "lengths"
            or "word" not in required
            or len(whole[header.index("word")]) < 4
        ):
            raise ValueError("it has more cells than the header; put quotes round each list")
        whole[len(header) - 1] = joint.join([whole[len(header) - 1], *surplus])
    row = dict(zip(header, whole, strict=False))
    for column in required:
        if not row.get(column):
            raise ValueError(f"the column {column!r} is empty")
    return row
