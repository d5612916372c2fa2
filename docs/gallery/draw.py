"""Run the gallery's pages, and keep their figures: `envs/run python docs/gallery/draw.py`."""

import contextlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from strebel.drawing.style import styled

GALLERY = Path(__file__).resolve().parent


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def run_locally(page: Path) -> None:
    """Run a page's commands in this folder, with no cluster, and name its figure as the page."""
    for config, command in zip(blocks(page, "yaml"), blocks(page, "sh"), strict=True):
        Path(f"{page.stem}.yaml").write_text(config, "utf-8")
        program, *arguments = shlex.split(command.partition("--profile")[0])
        subprocess.run([Path(sys.executable).with_name(program), *arguments], check=True)
        (figure,) = Path("results/figures/processes").glob("*.png")
        shutil.copyfile(figure, f"{page.stem}.png")


if __name__ == "__main__":
    for page in sorted(GALLERY.glob("*.md")):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), styled():
            run_locally(page)
            for code in blocks(page, "python"):
                exec(code, {})
            shutil.copy(f"{page.stem}.png", GALLERY)
