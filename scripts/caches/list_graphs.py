"""Store all trivalent one-face graphs of a genus."""

from strebel.graphs.diagrams import save_diagrams
from strebel.graphs.enumeration import one_face_diagrams
from strebel.workflow.jobs import logged

with logged(snakemake):
    save_diagrams(snakemake.output[0], one_face_diagrams(int(snakemake.wildcards.genus)))
