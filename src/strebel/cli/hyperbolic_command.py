"""The part of `strebel surface` that reads lengths and twists, or that has --hyperbolic."""

import json
import sys
from argparse import Namespace
from functools import partial

from strebel.hyperbolic.find import find_hyperbolic
from strebel.hyperbolic.surface import HyperbolicSurface
from strebel.support.tables import print_table
from strebel.surfaces.inverse.find import find_surface
from strebel.surfaces.solve import solve
from strebel.text.hyperbolic_text import (
    COORDINATES,
    describe_hyperbolic,
    from_text,
    hyperbolic_lines,
    hyperbolic_row,
    parse_boundaries,
)
from strebel.text.surface_table import GRAPHS, Entry, checked_entry, read_surfaces


def hyperbolic_command(arguments: Namespace, target: dict | None) -> None:
    """`target` has the arguments of `find_surface`, if the surface is to be found."""
    for flag in "theory", "tolerance", "relative_error":
        if getattr(arguments, flag) is not None:
            raise ValueError(f"--{flag.replace('_', '-')} does not go with a hyperbolic surface")
    if arguments.table is None:
        surface = _one_surface(arguments, target)
        found = describe_hyperbolic(lambda: surface)
        print(json.dumps(found) if arguments.json else "\n".join(hyperbolic_lines(found)))
        if arguments.plot:
            arguments.plot.parent.mkdir(parents=True, exist_ok=True)
            surface.plot(arguments.plot)
        return
    if arguments.plot:
        raise ValueError("--plot draws one hyperbolic surface, and not a table")
    entries = read_surfaces(arguments.table, arguments.code_page, [COORDINATES, GRAPHS])
    if arguments.boundaries and not isinstance(entries[0], Entry):
        raise ValueError("a table of lengths and twists has its own column boundaries")
    rows = [
        {"name": entry[0]} | describe_hyperbolic(partial(_of_entry, entry, arguments.boundaries))
        for entry in entries
    ]
    print(json.dumps(rows)) if arguments.json else print_table(
        sys.stdout, map(hyperbolic_row, rows)
    )


def _one_surface(arguments: Namespace, target: dict | None) -> HyperbolicSurface:
    if arguments.channel is not None:
        return from_text(
            arguments.channel, arguments.lengths, arguments.twists, arguments.boundaries
        )
    if target is None:
        return _of_entry(checked_entry("", arguments.word, arguments.lengths), arguments.boundaries)
    if "period_matrix" in target and not arguments.boundaries and len(target["period_matrix"]) > 1:
        return find_hyperbolic(target["period_matrix"])
    found = find_surface(**target)
    return _of_entry(Entry("", found.graph, found.lengths.tolist()), arguments.boundaries)


def _of_entry(
    entry: Entry | tuple[str, HyperbolicSurface], boundaries: str | None
) -> HyperbolicSurface:
    """With no boundaries, a sphere or a torus has cusps, and any other surface is closed."""
    if not isinstance(entry, Entry):
        return entry[1]
    closed = entry.graph.genus > 1 and not boundaries
    ends = [] if closed else parse_boundaries(boundaries, len(entry.graph.faces))
    return find_hyperbolic(solve(entry.graph, entry.lengths), ends)
