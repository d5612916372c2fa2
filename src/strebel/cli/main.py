"""The `strebel` command. Heavy modules are imported on use, so that errors and help come fast."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from strebel.decoding import DEFAULT_CODE_PAGE
from strebel.tables import print_table

_PICTURE_FORMATS = ".png", ".pdf", ".svg"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments, extra = parser.parse_known_args(_attached(sys.argv[1:] if argv is None else argv))
    if extra and arguments.command is not _run:
        parser.error(f"unrecognised arguments: {' '.join(extra)}; put quotes round a list")
    arguments.extra = extra
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        arguments.command(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `strebel graphs | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError) as error:
        print(f"strebel: error: {error}", file=sys.stderr)
        return 1
    return 0


def _parser() -> _Parser:
    parser = _Parser(prog="strebel", description="Riemann surfaces glued from ribbon graphs.")
    commands = parser.add_subparsers(required=True, metavar="{surface,graphs,run}")

    surface = commands.add_parser("surface", help="solve one surface, or a table of them")
    surface.set_defaults(command=_surface)
    source = surface.add_mutually_exclusive_group(required=True)
    source.add_argument("--word", help='the edge labels round the disk, such as "1 2 3 1 2 3"')
    source.add_argument("--table", metavar="FILE", help="with the columns name, word, lengths")
    surface.add_argument("--lengths", help="in the order of the sorted labels, such as 1,3,6")
    surface.add_argument("--method", choices=["spectral", "paper"], default="spectral")
    surface.add_argument("--tolerance", type=float, help="of the period matrix (default: 1e-12)")
    surface.add_argument("--json", action="store_true", help="print JSON")
    surface.add_argument(
        "--plot", type=Path, metavar="PATH", help="a .png, .pdf or .svg; for a table, a folder"
    )
    surface.add_argument(
        "--code-page",
        default=DEFAULT_CODE_PAGE,
        help="of a table that is not Unicode (default: %(default)s)",
    )

    graphs = commands.add_parser("graphs", help="list the trivalent ribbon graphs, as CSV")
    graphs.set_defaults(command=_graphs)
    graphs.add_argument("--genus", type=int, required=True)
    graphs.add_argument("--faces", type=int, default=1)

    run = commands.add_parser(
        "run",
        help="run the workflow in any folder",
        epilog="All other arguments go to Snakemake.",
        allow_abbrev=False,
    )
    run.set_defaults(command=_run)
    run.add_argument("--directory", "-d", type=Path, default=Path(), help="in which results/ goes")
    run.add_argument("--preset", help="quick, precise, full_torus_grid or large_monte_carlo")
    return parser


def _attached(words: Sequence[str]) -> list[str]:
    """Join a list to its flag: argparse would take -1,3,6 for another option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("--lengths", "--word") and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _surface(arguments: argparse.Namespace) -> None:
    from strebel.cli.describe import as_lines, describe, table_row
    from strebel.cli.surface_table import checked_entry, read_surfaces

    one = arguments.table is None
    if one == (arguments.lengths is None):
        raise ValueError("--word needs --lengths" if one else "--table has its own lengths")
    if arguments.plot and one != (arguments.plot.suffix.lower() in _PICTURE_FORMATS):
        wanted = f"a file that ends in {', '.join(_PICTURE_FORMATS)}" if one else "a folder here"
        raise ValueError(f"--plot needs {wanted}")
    if one:
        entries = [checked_entry("", arguments.word, arguments.lengths)]
    else:
        entries = read_surfaces(arguments.table, arguments.code_page)
    found = [describe(entry, arguments.method, arguments.tolerance) for entry in entries]
    if arguments.json:
        print(json.dumps(found[0] if one else found))
    elif one:
        print(*as_lines(found[0]), sep="\n")
    else:
        print_table(sys.stdout, map(table_row, found))
    if arguments.plot:
        from strebel.cli.pictures import draw, draw_each

        if one:
            arguments.plot.parent.mkdir(parents=True, exist_ok=True)
            draw(entries[0], arguments.plot)
        else:
            draw_each(entries, arguments.plot)


def _graphs(arguments: argparse.Namespace) -> None:
    from strebel.graphs.enumeration import iterate_graphs

    rows = (
        {"word": str(graph), "automorphisms": graph.automorphism_count}
        for graph in iterate_graphs(arguments.genus, arguments.faces)
    )
    print_table(sys.stdout, rows, ["word", "automorphisms"])


def _run(arguments: argparse.Namespace) -> None:
    from strebel.cli.launch import run_workflow

    run_workflow(arguments.directory, arguments.preset, arguments.extra)
