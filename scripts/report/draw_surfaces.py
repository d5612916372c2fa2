"""Draw each of the user's surfaces."""

from pathlib import Path

from strebel.drawing.gallery import draw_each
from strebel.text.surface_table import read_surfaces
from strebel.workflow.command_line import call_with_flags


def main(surfaces: Path, code_page: str, folder: Path) -> None:
    draw_each(read_surfaces(surfaces, code_page), folder)


if __name__ == "__main__":
    call_with_flags(main)
