"""Draw figures and typeset tables, as their entries in workflow/report/catalogue.yaml say."""

from pathlib import Path
from runpy import run_path
from typing import Any

from strebel.drawing.style import save, styled
from strebel.support.tables import read_table
from strebel.text.latex import tabular
from strebel.text.typeset import html_page
from strebel.workflow.command_line import call_with_flags

FIGURES = Path(__file__).parents[1] / "figures"


def main(entries: dict[str, Any], files: list[Path], tables: tuple[Path, ...] = ()) -> None:
    """A file's name is that of its entry, and its ending says what to make."""
    table_of = {table.stem: table for table in tables}
    for file in files:
        name, entry = file.stem, entries[file.stem]
        if file.suffix == ".pdf":
            draw = run_path(str(FIGURES / f"{entry['plot']}.py"))["draw"]
            read = [table_of[table] for table in entry.get("tables", [name])]
            with styled():
                save(draw(read, entry.get("options", {})), file, file.with_suffix(".png"))
        elif file.suffix == ".html":
            file.write_text(html_page(name, entry["caption"], read_table(table_of[name])), "utf-8")
        elif file.suffix == ".tex":
            file.write_text(tabular(read_table(table_of[name]), entry["latex"]), "utf-8")


if __name__ == "__main__":
    call_with_flags(main)
