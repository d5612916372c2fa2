import sys
from pathlib import Path

from strebel.workflow.fingerprint import fingerprint
from strebel.workflow.settings import load_settings, read_yaml

try:
    settings = load_settings(ROOT, config)
except ValueError as error:
    sys.exit(f"error in the config: {error}")

ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")
CATALOGUE = read_yaml(ROOT / "workflow" / "report" / "catalogue.yaml")
FIGURES = {name: entry for name, entry in CATALOGUE.items() if "plot" in entry}
SAMPLERS = settings["moduli_integrals"]["samplers"]
TOTAL_SAMPLES = sum(block["chunks"] * block["chunk_samples"] for block in SAMPLERS.values())


wildcard_constraints:
    chunk=r"\d+",
    family="|".join(settings["families"]),
    genus=r"\d",
    sampler="|".join(SAMPLERS),


def code_of(script, *modules):
    """As a parameter, this makes a rule run again when library code that it uses has changed."""
    return fingerprint(ROOT / "scripts" / f"{script}.py", *modules)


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


def torus_chunks():
    grid = settings["torus_measure"]
    slack = grid["sites"] // 2 - 3 * grid["shortest_edge"]
    side = slack // grid["step"] + 1
    starts = range(0, side * (side + 1) // 2, grid["chunk_points"])
    return expand("results/cache/torus_measure/{chunk}.npz", chunk=range(len(starts)))


def sample_chunks(sampler):
    chunks = range(SAMPLERS[sampler]["chunks"])
    return expand("results/cache/moduli/{sampler}/{chunk}.npz", sampler=sampler, chunk=chunks)


def sampled_problem(wildcards):
    measure, genus = wildcards.sampler.split("_g")
    problem = {"genus": int(genus), "tolerance": SAMPLERS[wildcards.sampler]["tolerance"]}
    cut = {"chi10_cut": settings["moduli_integrals"]["chi10_cut"]}
    return problem | cut if measure == "string" else problem


def sampler_seed(wildcards):
    """Seeds follow from parameters alone, so results do not depend on the order of the jobs."""
    return [settings["moduli_integrals"]["seed"], *wildcards.sampler.encode()]


def sampling_minutes(wildcards, key):
    with_ghosts = wildcards.sampler.startswith("string") and key != "pilot"
    return minutes((0.025 if with_ghosts else 0.006) * SAMPLERS[wildcards.sampler][key])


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
        from strebel.cli.surface_table import read_surfaces

        try:
            read_surfaces(surface_file(), settings["surfaces_code_page"])
        except ValueError as error:
            sys.exit(f"error: {error}")
