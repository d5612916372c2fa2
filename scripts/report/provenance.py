"""Record what produced the results."""

import json
from pathlib import Path

from strebel.workflow.jobs import logged
from strebel.workflow.provenance import provenance

with logged(snakemake):
    record = provenance(Path(snakemake.params.root), snakemake.params.settings)
    Path(snakemake.output[0]).write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
