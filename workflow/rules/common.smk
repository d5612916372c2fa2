import sys
from functools import cache
from pathlib import Path

from strebel.workflow.adapter import adapt_snakemake
from strebel.workflow.edits import announce_planned_code
from strebel.workflow.fingerprint import fingerprint
from strebel.workflow.settings import load_settings
from strebel.text.yaml_text import read_yaml

adapt_snakemake(ROOT)

try:
    settings = load_settings(ROOT, config)
except ValueError as error:
    sys.exit(f"error in the config: {error}")

ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")
CATALOGUE = read_yaml(ROOT / "workflow" / "report" / "catalogue.yaml")
FIGURES = {name: entry for name, entry in CATALOGUE.items() if "plot" in entry}
IN_PAPER = [name for name, entry in CATALOGUE.items() if "paper" in entry]
SAMPLERS = {
    name: sampler | {"seed": settings[check]["seed"]}
    for check in ("moduli_integrals", "amplitudes")
    for name, sampler in settings[check]["samplers"].items()
}

# For each sampler: its module in strebel.amplitudes, the theories whose blocks it reads, whether a
# sample is slow, and the arguments that the config does not set.
INTEGRALS = {
    **{f"siegel_g{g}": {"module": "siegel_volume", "genus": g} for g in (2, 3)},
    **{f"hodge_g{g}": {"module": "hodge", "genus": g, "slow": g > 3} for g in (2, 3, 4, 5)},
    **{f"tachyons_n{n}": {"module": "tachyons", "punctures": n} for n in (4, 5)},
    **{f"contact_n{n}": {"module": "contact", "punctures": n} for n in (5, 6)},
    "string_g2": {"module": "vacuum", "chi10_cut": settings["moduli_integrals"]["chi10_cut"]},
    "c1_domain": {"module": "two_loops", "theories": ["liouville"]},
    "c1_graphs": {"module": "c1_over_graphs", "theories": ["liouville"], "slow": True},
    "minimal_domain": {"module": "two_loops", "theories": ["liouville", "timelike"], "slow": True},
}


wildcard_constraints:
    chunk=r"\d+",
    family="|".join(settings["families"]),
    genus=r"\d",
    sampler="|".join(SAMPLERS),


@cache
def code_of(script, *modules):
    """As a parameter, this makes a rule run again when library code that it uses has changed."""
    code = fingerprint(ROOT / "scripts" / f"{script}.py", *modules)
    announce_planned_code()
    return code


def call(function, **arguments):
    """Tell scripts/tables/tabulate.py which function of strebel.checks makes a table."""
    source, attribute = f"strebel.checks.{function}".rsplit(".", 1)
    code = code_of("tables/tabulate", source)
    return {"module": source, "function": attribute, "arguments": arguments, "code": code}


def cached(family, *kinds):
    return {kind: f"results/cache/{family}.{kind}.npz" for kind in kinds}


def graph_lists(highest_genus):
    return expand("results/cache/graphs_g{genus}.npz", genus=range(1, highest_genus + 1))


def without(block, *keys):
    return {key: value for key, value in block.items() if key not in keys}


def minutes(seconds):
    """A time limit that leaves room for a node four times slower than the one measured."""
    return 5 + round(4 * seconds / 60)


def torus_chunks(folder):
    grid = settings["torus_measure"]
    slack = grid["sites"] // 2 - 3 * grid["shortest_edge"]
    side = slack // grid["step"] + 1
    starts = range(0, side * (side + 1) // 2, grid["chunk_points"])
    return expand(f"results/cache/{folder}/{{chunk}}.npz", chunk=range(len(starts)))


def sample_chunks(sampler):
    chunks = range(SAMPLERS[sampler]["chunks"])
    return expand("results/cache/moduli/{sampler}/{chunk}.npz", sampler=sampler, chunk=chunks)


def sample_count(samplers):
    return sum(SAMPLERS[name]["chunks"] * SAMPLERS[name]["chunk_samples"] for name in samplers)


def sampler_module(wildcards):
    return f"strebel.amplitudes.{INTEGRALS[wildcards.sampler]['module']}"


def sampler_arguments(wildcards):
    """The arguments of the function `sampler` in the integral's module, but for its files."""
    own = without(SAMPLERS[wildcards.sampler], "pilot", "chunks", "chunk_samples", "seed")
    fixed = without(INTEGRALS[wildcards.sampler], "module", "theories", "slow")
    return {"module": sampler_module(wildcards), "arguments": own | fixed}


def quadrature_arguments(wildcards):
    block, key = settings["moduli_integrals"], {"siegel": "radii", "string": "max_im_tau"}
    own = key[wildcards.measure]
    return {"tolerance": block["quadrature_tolerance"], own: block[own]}


def blocks_file(theory, level, step):
    return f"results/cache/blocks/{theory}_level{level}_step{step}.npz"


def sampler_blocks(wildcards):
    theories = INTEGRALS[wildcards.sampler].get("theories", [])
    return {
        key: [blocks_file(theory, **settings["amplitudes"][key]) for theory in theories]
        for key in ("blocks", "audit_blocks")
        if theories
    }


def sampler_proposal(wildcards):
    if "pilot" not in SAMPLERS[wildcards.sampler]:
        return {}
    return {"proposal": f"results/cache/moduli/{wildcards.sampler}.proposal.npz"}


def sampler_seed(wildcards):
    """Seeds follow from parameters alone, so results do not depend on the order of the jobs."""
    return [SAMPLERS[wildcards.sampler]["seed"], *wildcards.sampler.encode()]


def sampling_minutes(wildcards, key):
    slow = INTEGRALS[wildcards.sampler].get("slow")
    return minutes(30 + (0.008 if slow else 0.002) * SAMPLERS[wildcards.sampler][key])


def chunks_of(*samplers):
    return {name: sample_chunks(name) for name in samplers if SAMPLERS[name]["chunks"]}


def amplitude(function, *keys):
    """Tell scripts/tables/amplitude.py which function to call, and with which settings."""
    arguments = {key: settings["amplitudes"][key] for key in keys}
    return {"function": function, "arguments": arguments, "code": code_of("tables/amplitude")}


def paper_files(name):
    if CATALOGUE[name]["paper"].startswith("Table"):
        return [f"results/tables/{name}.csv", f"results/latex/{name}.tex"]
    return multiext(f"results/figures/{name}", ".pdf", ".png")


def report_place(name, kind):
    """The report sorts groups and labels, so their numbers put the paper first, in its order."""
    entry = CATALOGUE[name]
    shown = "paper" in entry and entry["paper"].lower().startswith(kind)
    if not shown:
        return {"category": entry["group"], "labels": {"result": f"{name}: {kind}"}}
    place = f"{IN_PAPER.index(name) + 1:02}. {entry['paper']}"
    return {"category": "1. As in the paper", "labels": {"result": place}}


def tables_of(name):
    return CATALOGUE[name].get("tables", [name])


def wanted_results():
    """Return the figures and tables of the catalogue that the config asks for."""
    switches = {"summary", *settings["checks"]}
    switches |= {key for key in ("illustrations", "surfaces") if settings[key]}
    files = []
    for name, entry in CATALOGUE.items():
        if switches.issuperset(entry.get("needs", [name])):
            if name in FIGURES:
                files += multiext(f"results/figures/{name}", ".pdf", ".png")
            if name in tables_of(name):
                files.append(f"results/html/{name}.html")
            if "latex" in entry:
                files.append(f"results/latex/{name}.tex")
    return files + (["results/figures/surfaces"] if settings["surfaces"] else [])


def table_file(wildcards):
    folder = "results" if wildcards.name == "summary" else "results/tables"
    return f"{folder}/{wildcards.name}.csv"


def surface_file(wildcards=None):
    if not settings["surfaces"]:
        sys.exit("error in the config: name a table of surfaces, as in --config surfaces=FILE")
    file = Path(settings["surfaces"]).expanduser().absolute()
    if not file.is_file():
        sys.exit(f"error in the config: surfaces: there is no file {file}")
    if "{" in str(file):
        sys.exit(f"error in the config: surfaces: Snakemake cannot read the braces in {file}")
    return str(file)


def refuse_bad_surfaces():
    """Read the user's table before any job starts."""
    if settings["surfaces"]:
        from strebel.text.surface_table import read_surfaces

        try:
            read_surfaces(surface_file(), settings["surfaces_code_page"])
        except ValueError as error:
            sys.exit(f"error: {error}")
