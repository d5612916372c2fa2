"""Store all trivalent one-face graphs of a genus."""

from pathlib import Path

from strebel.graphs.diagrams import save_diagrams
from strebel.graphs.enumeration import one_face_diagrams
from strebel.workflow.command_line import call_with_flags


def main(genus: int, graphs: Path) -> None:
    save_diagrams(graphs, one_face_diagrams(genus))


if __name__ == "__main__":
    call_with_flags(main)
