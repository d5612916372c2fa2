"""The `strebel` command. Heavy modules are imported on use, so that errors and help come fast."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from strebel.amplitudes.registry import AMPLITUDES
from strebel.support.decoding import DEFAULT_CODE_PAGE
from strebel.support.tables import print_table
from strebel.text.numbers import parse_real

_LISTS = {"--lengths", "--word", "--tau", "--punctures", "--perimeters", "--period-matrix"}
_LISTS |= {"--branch-points", "--incoming", "--outgoing", "--radius", "--momenta", "--b"}
_LISTS |= {"--mandelstam", "--channel", "--twists", "--boundaries"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments, extra = parser.parse_known_args(_attached(sys.argv[1:] if argv is None else argv))
    if extra and arguments.command is not _run:
        parser.error(f"unrecognised arguments: {' '.join(extra)}; put quotes round a list")
    arguments.extra = extra
    os.environ.pop("MPLBACKEND", None)  # a notebook's backend need not exist here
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
    except KeyboardInterrupt:
        print("strebel: interrupted", file=sys.stderr)
        return 130
    return 0


def _parser() -> _Parser:
    parser = _Parser(prog="strebel", description="Riemann surfaces and string amplitudes.")
    parser.add_argument("--version", action="version", version=f"strebel {version('strebel')}")
    commands = parser.add_subparsers(required=True, metavar="{surface,amplitude,graphs,run}")

    surface = commands.add_parser("surface", help="solve one surface, or a table of them")
    surface.set_defaults(command=_surface)
    source = surface.add_mutually_exclusive_group(required=True)
    source.add_argument("--word", help='the labels round each face, such as "1 2 | 2 3 | 3 1"')
    source.add_argument("--tau", help="find the torus with this modulus, such as 0.3+1.2i")
    source.add_argument("--punctures", help="find the sphere with these, such as 0,1,inf,0.3+0.4i")
    source.add_argument(
        "--period-matrix", help='find the curve with this Ω, such as "2i, 0.3; 0.3, 3i"'
    )
    source.add_argument("--branch-points", help="find y² = ∏(x − e), such as 0,1,-1,i,-i,inf")
    source.add_argument("--channel", help='of pants: theta, dumbbell, or legs as "(0 3) (1 4)"')
    source.add_argument("--table", metavar="FILE", help="with the columns name, word, lengths")
    surface.add_argument("--lengths", help="in the order of the sorted labels, such as 1,3,6")
    surface.add_argument("--twists", help="on the necks of --channel, which have the --lengths")
    surface.add_argument(
        "--hyperbolic", action="store_true", help="report its lengths, twists and spectrum instead"
    )
    surface.add_argument(
        "--boundaries", help="their hyperbolic lengths: 0 for a cusp, 1.5i for a cone"
    )
    surface.add_argument("--perimeters", help="of the faces of a surface to find (default: all 1)")
    surface.add_argument("--method", choices=["spectral", "paper"], default="spectral")
    surface.add_argument("--tolerance", type=_real, help="of the period matrix (default: 1e-12)")
    surface.add_argument(
        "--theory", help='add its correlator: "MinimalModel(3, 4, [(1, 3)])", or file.py:name'
    )
    surface.add_argument("--relative-error", type=_real, metavar="ERROR", help="of the correlator")
    surface.add_argument("--json", action="store_true", help="print JSON")
    surface.add_argument(
        "--plot", type=Path, metavar="PATH", help="a .png, .pdf or .svg; for a table, a folder"
    )
    surface.add_argument(
        "--code-page",
        default=DEFAULT_CODE_PAGE,
        help="of a table that is not Unicode (default: %(default)s)",
    )

    amplitude = commands.add_parser("amplitude", help="an amplitude of one of the strings")
    amplitude.set_defaults(command=_amplitude)
    strings = sorted({"gravity", *(entry.string for entry in AMPLITUDES.values())})
    amplitude.add_argument("--string", choices=strings, default="c1", help="default: %(default)s")
    amplitude.add_argument("--incoming", help="energies, real or imaginary, such as 0.6 or 0.6i")
    amplitude.add_argument("--outgoing", help="with the same sum, such as 0.1,0.2,0.3")
    amplitude.add_argument("--radius", help="of c1; one or more for its free energy (default: 1)")
    amplitude.add_argument(
        "--momenta", help="of the minimal or the complex string, such as 0.2,0.5"
    )
    amplitude.add_argument("--c", help="of the minimal string; one or more (default: 25)")
    amplitude.add_argument("--b", help='of the complex string, such as "1.1 sqrt(i)"')
    amplitude.add_argument("--model", help="p,q of the minimal model in gravity (default: 2,3)")
    amplitude.add_argument("--operators", help='its pairs r,s, such as "1,1; 1,2; 1,2"')
    amplitude.add_argument("--mandelstam", help='s,t of gravitons, such as "0.1,-0.03; 0.2,-0.1"')
    amplitude.add_argument("--matter", help="your own, as file.py:name")
    amplitude.add_argument("--boundary-length", help="of a vertex, or inf for Strebel's")
    amplitude.add_argument("--punctures", type=int, help="default: the matter's operators")
    amplitude.add_argument("--boundaries", help="of hyperbolic surfaces, such as 0,2.5")
    amplitude.add_argument(
        "--function", help="of a hyperbolic surface, as file.py:name (default: 1)"
    )
    amplitude.add_argument("--method", choices=["quadrature", "sampler"], help="for one modulus")
    amplitude.add_argument("--genus", type=int, help="default: 0, or 2 for the free energy")
    amplitude.add_argument("--samples", type=_real, help="default: 131072, or fewer for a vertex")
    amplitude.add_argument("--target-error", type=_real, help="relative; stop when it is reached")
    amplitude.add_argument("--seed", type=int, default=0)
    amplitude.add_argument("--workers", type=int, default=1, help="processes, or -1 for all cores")
    amplitude.add_argument("--json", action="store_true", help="print JSON")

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
    run.add_argument("--preset", help="quick, precise, or a larger one of docs/cluster.md")
    return parser


def _real(text: str) -> float:
    try:
        return parse_real(text, "value")
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _attached(words: Sequence[str]) -> list[str]:
    """Join a list to its flag: argparse would take -1,3,6 for another option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in _LISTS and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _surface(arguments: argparse.Namespace) -> None:
    from strebel.cli.surface_command import surface_command

    surface_command(arguments)


def _amplitude(arguments: argparse.Namespace) -> None:
    from strebel.cli.amplitude_command import amplitude_command

    amplitude_command(arguments)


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
