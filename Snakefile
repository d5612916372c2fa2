# Every check of "Bosonic String Amplitudes From Ribbon Graphs", and those past it.

from pathlib import Path

from snakemake.utils import min_version

min_version("9.11")

# Not workflow.basedir, which is the host's when this workflow is used as a module.
ROOT = Path(str(workflow.current_basedir)).absolute()


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/functions/resources.smk"
include: "workflow/rules/functions/costly.smk"
include: "workflow/rules/functions/presenting.smk"
include: "workflow/rules/template.smk"
include: "workflow/rules/caches.smk"
include: "workflow/rules/paper_checks.smk"
include: "workflow/rules/further_checks.smk"
include: "workflow/rules/moduli.smk"
include: "workflow/rules/amplitudes.smk"
include: "workflow/rules/surfaces.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/summary.smk"


onstart:
    refuse_bad_surfaces()


rule all:
    default_target: True
    input:
        rules.verdict.output,


rule paper:
    """Make the paper's figures and its table, and nothing else."""
    input:
        rules.paper_figures.output,
