import os
import re
import sys
from pathlib import Path

from strebel.text.yaml_text import read_yaml
from strebel.workflow.declarations import declarations
from strebel.workflow.fingerprint import library_files
from strebel.workflow.plan import Plan, is_unchanged
from strebel.workflow.sampling import Sampling
from strebel.workflow.settings import as_typed, load_settings

try:
    settings = load_settings(ROOT, as_typed(config, workflow.config_settings))
    SAMPLERS = declarations(ROOT, settings)
except ValueError as error:
    sys.exit(f"error in the config: {error}")

plan = Plan(ROOT, lambda: Path(rules.verdict.output[0]).parent, workflow.is_main_process)
sampling = Sampling(plan, SAMPLERS)

# The path of Python is no part of a rule, or moving it would count as a change of every rule.
os.environ.update(STREBEL_PYTHON=sys.executable)
# Or glibc hands each large array of a job back to the system, which must clear it for the next.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))

CATALOGUE = read_yaml(ROOT / "workflow" / "report" / "catalogue.yaml")
CHECKS = read_yaml(ROOT / "workflow" / "checks.yaml")
TARGETS = {}
for name, declared in SAMPLERS.items():
    TARGETS.setdefault(declared.target, []).append(name)
VOLUMES = sorted(TARGETS.pop("moduli_integrals"), key=lambda name: name[-1])  # by genus
OUR_TARGETS = [target for target in TARGETS if not target.startswith("processes/")]
PROCESSES = list(settings["processes"])


wildcard_constraints:
    chunk=r"\d+",
    genus=r"\d",
    key="[0-9a-f]{16}",
    process="|".join(PROCESSES) or "(?!)",
    sampler="|".join(map(re.escape, SAMPLERS)),


def planned(order, chunks=(), **inputs):
    """Return the inputs of a job whose files have fixed names, with its stamp."""
    stamp = plan.stamp(order, inputs, chunks := list(chunks))
    # Snakemake skips a job whose ancient input is made again, even if it has another reason to run.
    chunks = list(map(ancient, chunks)) if is_unchanged(stamp) else chunks
    return inputs | ({"chunks": chunks} if chunks else {}) | {"stamp": stamp}


def run(script, arguments=None, /, *sources, **inputs):
    """The script gets the arguments, and the rule's named inputs and outputs, as flags."""
    return planned(plan.order(script, arguments or {}, *sources), **inputs)


def command(wildcards, input, output):
    return plan.command(input, output)


def cached(family, *kinds):
    return {kind: f"results/cache/{family}.{kind}.npz" for kind in kinds}


def graph_lists(highest_genus):
    return expand("results/cache/graphs_g{genus}.npz", genus=range(1, highest_genus + 1))


def table(name):
    return "results/summary.csv" if name == "summary" else f"results/tables/{name}.csv"


def without(block, *keys):
    return {key: value for key, value in block.items() if key not in keys}


def check_job(name):
    entry = CHECKS[name]
    arguments = without(settings.get(entry.get("block", name), {}), *entry.get("without", []))
    flags = {"function": entry["function"], "arguments": arguments | entry.get("arguments", {})}
    inputs = {
        kind: [f"results/cache/{family}.{kind}.npz" for family in entry[kind]]
        for kind in ("spectral", "bosons")
        if kind in entry
    }
    if "graphs" in entry:
        inputs["graphs"] = graph_lists(min(entry["graphs"], settings["graphs"]["highest_genus"]))
    source = f"strebel.checks.{entry['function']}".rpartition(".")[0]
    return run("tables/check", flags, source, **inputs)


def quadrature_arguments(measure):
    block, key = settings["moduli_integrals"], {"siegel": "radii", "string": "max_im_tau"}[measure]
    arguments = {"tolerance": block["quadrature_tolerance"], key: block[key]}
    return {"measure": measure, "arguments": arguments}


def summary_job():
    names = settings["checks"]
    checks = {
        name: [settings["tolerances"][name], CATALOGUE[name].get("route", "ribbon graphs")]
        for name in names
    }
    tables = map(table, names + ["moduli_diagnostics"] * ("moduli_integrals" in names))
    arguments = {"checks": checks, "ceilings": settings["ceilings"]}
    return run("report/summarise", arguments, tables=list(tables))


def surface_job(script):
    return run(script, {"code_page": settings["surfaces_code_page"]}, surfaces=surface_file())


def surface_file():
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
