"""Record what produced the results."""

import json
from pathlib import Path
from typing import Any

from strebel.workflow.command_line import call_with_flags
from strebel.workflow.provenance import provenance


def main(settings: dict[str, Any], file: Path) -> None:
    record = provenance(Path(__file__).parents[2], settings)
    file.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    call_with_flags(main)
