"""`strebel surface`: solve one surface or a table of them, or find one from its moduli."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from strebel.support.tables import print_table
from strebel.text.describe import (
    Correlate,
    as_lines,
    describe,
    describe_found,
    table_row,
)
from strebel.text.numbers import (
    parse_complex,
    parse_complex_list,
    parse_complex_matrix,
    parse_lengths,
)
from strebel.text.surface_table import checked_entry, read_surfaces

_PARSERS: dict[str, Callable[[str], Any]] = {
    "tau": parse_complex,
    "punctures": parse_complex_list,
    "period_matrix": parse_complex_matrix,
    "branch_points": parse_complex_list,
}
_PICTURE_FORMATS = ".png", ".pdf", ".svg"


def surface_command(arguments: Namespace) -> None:
    one = arguments.table is None
    to_find = one and arguments.word is None and arguments.channel is None
    _check_options(arguments, one, to_find)
    if arguments.hyperbolic or arguments.channel or arguments.boundaries:
        from strebel.cli.hyperbolic_command import hyperbolic_command  # it loads Numba

        hyperbolic_command(arguments, _target(arguments) if to_find else None)
        return
    correlate = _correlating(arguments)
    if to_find:
        entry, description = describe_found(_target(arguments), correlate)
        entries, found = [entry], [description]
    else:
        if one:
            entries = [checked_entry("", arguments.word, arguments.lengths)]
        else:
            entries = read_surfaces(arguments.table, arguments.code_page)
        found = [
            describe(entry, arguments.method, arguments.tolerance, correlate) for entry in entries
        ]
    if arguments.json:
        print(json.dumps(found[0] if one else found))
    elif one:
        print(*as_lines(found[0], with_graph=to_find), sep="\n")
    else:
        print_table(sys.stdout, map(table_row, found))
    if arguments.plot:
        from strebel.drawing.gallery import draw, draw_each  # Matplotlib is slow to import

        if one:
            arguments.plot.parent.mkdir(parents=True, exist_ok=True)
            draw(entries[0], arguments.plot)
        else:
            draw_each(entries, arguments.plot)


def _check_options(arguments: Namespace, one: bool, to_find: bool) -> None:
    if (arguments.channel is None) != (arguments.twists is None):
        raise ValueError("--channel and --twists go together, and with --lengths")
    if to_find:
        if (arguments.lengths, arguments.tolerance, arguments.method) != (None, None, "spectral"):
            raise ValueError(
                "the options that find a surface take no --lengths, --method or --tolerance"
            )
    elif arguments.perimeters is not None:
        raise ValueError("--perimeters goes with --tau or --punctures, or with a curve to find")
    elif one == (arguments.lengths is None):
        source = "--word" if arguments.channel is None else "--channel"
        raise ValueError(f"{source} needs --lengths" if one else "--table has its own lengths")
    if arguments.plot and one != (arguments.plot.suffix.lower() in _PICTURE_FORMATS):
        wanted = f"a file that ends in {', '.join(_PICTURE_FORMATS)}" if one else "a folder here"
        raise ValueError(f"--plot needs {wanted}")


def _correlating(arguments: Namespace) -> Correlate | None:
    if arguments.theory is None:
        if arguments.relative_error is not None:
            raise ValueError("--relative-error goes with --theory")
        return None
    # These load Numba, which the command needs for nothing else.
    from strebel.amplitudes.processes import users_matter
    from strebel.support.users_files import checked_place
    from strebel.text.theory_text import parse_theory
    from strebel.theories.correlators import checked_accuracy, checked_theory, correlator

    in_file = ".py:" in arguments.theory
    theory = (
        users_matter(checked_place(arguments.theory), {})
        if in_file
        else parse_theory(arguments.theory)
    )
    tolerance = checked_accuracy(arguments.relative_error).tolerance
    return partial(correlator, checked_theory(theory), tolerance=tolerance)


def _target(arguments: Namespace) -> dict[str, Any]:
    kind = next(name for name in _PARSERS if getattr(arguments, name) is not None)
    moduli = _PARSERS[kind](getattr(arguments, kind))
    perimeters = None
    if arguments.perimeters is not None:
        try:
            perimeters = parse_lengths(
                arguments.perimeters, len(moduli) if kind == "punctures" else 1
            )
        except ValueError as error:
            raise ValueError(f"--perimeters: {error}") from None
    return {kind: moduli, "perimeters": perimeters}
