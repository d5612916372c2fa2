"""Store all trivalent one-face graphs of a genus."""

from strebel.app.jobs import logged
from strebel.graphs.diagrams import save_diagrams
from strebel.graphs.enumeration import one_face_diagrams

with logged(snakemake.log[0]):
    save_diagrams(snakemake.output[0], one_face_diagrams(int(snakemake.wildcards.genus)))
