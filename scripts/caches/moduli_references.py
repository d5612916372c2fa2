"""Compute the cut vacuum amplitude at two loops from modular forms."""

from pathlib import Path

from strebel.checks.integrals.modular_routes import two_loop_amplitude
from strebel.support.storage import write_arrays
from strebel.workflow.command_line import call_with_flags


def main(chi10_cut: float, reference_points: int, seed: int, file: Path) -> None:
    value_and_error = two_loop_amplitude(chi10_cut, reference_points, seed)
    write_arrays(file, "amplitudes", {"two_loop": value_and_error})


if __name__ == "__main__":
    call_with_flags(main)
