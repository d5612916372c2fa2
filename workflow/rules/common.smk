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

# The genus, the shares of the total energy that come in and go out, and whether they are real.
PROCESSES = {
    "c1_1to3": (0, [1], [2, 3, 5], False),
    "c1_1to3_real": (0, [1], [2, 3, 5], True),
    "c1_1to4": (0, [1], [1, 2, 3, 4], False),
    "c1_2to2_real": (0, [2, 3], [3, 7], True),
    "c1_1to1_g1": (1, [1], [1], False),
    "c1_1to1_g1_real": (1, [1], [1], True),
    "c1_1to2_g1": (1, [1], [1, 2], False),
    "c1_1to1_g2": (2, [1], [1], False),
}

# For each sampler: its module in strebel.amplitudes, the theories whose blocks it reads, the
# seconds for a sample, and the arguments that the config does not set. With `inner_pilot`, each
# chunk repeats a pilot that costs less than a job's start. With `proposal`, it borrows another's.
INTEGRALS = {
    **{f"siegel_g{g}": {"module": "siegel_volume", "genus": g} for g in (2, 3)},
    **{
        f"hodge_g{g}": {"module": "hodge", "genus": g, "seconds": 5e-4 * g**2} for g in (2, 3, 4, 5)
    },
    **{f"tachyons_n{n}": {"module": "tachyons", "punctures": n} for n in (4, 5)},
    **{f"contact_n{n}": {"module": "contact", "punctures": n} for n in (5, 6)},
    "string_g2": {"module": "vacuum", "chi10_cut": settings["moduli_integrals"]["chi10_cut"]},
    "c1_domain": {"module": "two_loops", "theories": ["liouville"]},
    "c1_graphs": {"module": "c1_over_graphs", "theories": ["liouville"], "seconds": 0.008},
    "minimal_domain": {
        "module": "two_loops",
        "theories": ["liouville", "timelike"],
        "seconds": 0.008,
    },
    **{
        f"kawazumi_zhang_g{g}": {
            "module": "mean_phi",
            "genus": g,
            "proposal": f"siegel_g{g}",
            "seconds": 0.01,
        }
        for g in (2, 3)
    },
    **{
        name: dict(zip(("genus", "incoming", "outgoing", "real"), process))
        | {"module": "c1_scattering", "inner_pilot": process[0] < 2, "seconds": 1e-4}
        for name, process in PROCESSES.items()
    },
    "c1_g3": {"module": "c1_vacuum", "genus": 3, "seconds": 1e-4},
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


def if_grouped(group):
    """Jobs are submitted one by one, unless --group-components gives their group a size."""
    return lambda wildcards: group if group in sized_groups() else None


def sized_groups():
    """A dry run or a report may have no settings for groups."""
    return getattr(workflow.group_settings, "group_components", {})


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


def arguments_of(sampler):
    """The arguments of the function `sampler` in the integral's module, but for its files."""
    own = without(SAMPLERS[sampler], "pilot", "chunks", "chunk_samples", "seed")
    hints = "module", "theories", "seconds", "inner_pilot", "proposal"
    return own | without(INTEGRALS[sampler], *hints)


def sampler_arguments(wildcards):
    return {"module": sampler_module(wildcards), "arguments": arguments_of(wildcards.sampler)}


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
    owner = INTEGRALS[wildcards.sampler].get("proposal", wildcards.sampler)
    if "pilot" not in SAMPLERS[owner] or inner_pilot(wildcards):
        return {}
    return {"proposal": f"results/cache/moduli/{owner}.proposal.npz"}


def inner_pilot(wildcards):
    inner = INTEGRALS[wildcards.sampler].get("inner_pilot")
    return SAMPLERS[wildcards.sampler]["pilot"] if inner else 0


def sampler_seed(wildcards):
    """Seeds follow from parameters alone, so results do not depend on the order of the jobs."""
    return [SAMPLERS[wildcards.sampler]["seed"], *wildcards.sampler.encode()]


def sampling_minutes(wildcards, key):
    each = INTEGRALS[wildcards.sampler].get("seconds", 0.002)
    return minutes(60 + each * SAMPLERS[wildcards.sampler][key])


def chunks_of(*samplers):
    return {name: sample_chunks(name) for name in samplers if SAMPLERS[name]["chunks"]}


def amplitude(function, *keys, **arguments):
    """Tell scripts/tables/amplitude.py which function to call, and with which settings."""
    arguments |= {key: settings["amplitudes"][key] for key in keys}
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
