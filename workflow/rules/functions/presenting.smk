# What is drawn and typeset, and where the report shows it.

from strebel.text.escaping import as_restructured_text
from strebel.workflow.fingerprint import digest
from strebel.workflow.users_code import files_read


def figure_files(name):
    return multiext(f"results/figures/{name}", ".pdf", ".png") if "plot" in CATALOGUE[name] else []


def tables_of(name):
    return CATALOGUE[name].get("tables", [name])


def shown_files(name):
    """Return the figure, the page and the LaTeX of an entry of the catalogue."""
    files = figure_files(name) + [f"results/html/{name}.html"] * (name in tables_of(name))
    return files + [f"results/latex/{name}.tex"] * ("latex" in CATALOGUE[name])


def is_wanted(name):
    switches = {"summary", *settings["checks"]}
    switches |= {key for key in ("illustrations", "surfaces") if settings[key]}
    switches |= {sampler for sampler, declared in SAMPLERS.items() if declared.chunks}
    return switches.issuperset(CATALOGUE[name].get("needs", [name]))


def batches():
    """Return the files of each job that presents many results, and the jobs that `all` needs.

    The paper's items are one job. It serves `all` too, unless the config leaves some of them out.
    """
    items = {name: entry["paper"] for name, entry in CATALOGUE.items() if "paper" in entry}
    paper = [
        file
        for name, place in items.items()
        for file in ([f"results/latex/{name}.tex"] if "Table" in place else figure_files(name))
    ]
    files, whole = {"paper_figures": paper}, all(map(is_wanted, items))
    for name in filter(is_wanted, CATALOGUE):
        batch = files.setdefault(f"present_{CATALOGUE[name]['group'][0]}", [])
        batch += [file for file in shown_files(name) if not (whole and file in paper)]
    files = {batch: shown for batch, shown in files.items() if shown}
    return files, list(files)[0 if whole else 1 :]


def batch_outputs():
    """These files name their rule, and so do not go to `plot_<name>`."""
    return [file for batch in WANTED_BATCHES for file in getattr(rules, batch).output]


def presented(files):
    """Return the inputs of a job that draws or typesets these files."""
    names = list(dict.fromkeys(Path(file).stem for file in files))
    entries = {name: CATALOGUE[name] for name in names}
    plots = [CATALOGUE[Path(file).stem]["plot"] for file in files if file.endswith(".pdf")]
    scripts = [ROOT / "scripts" / "figures" / f"{plot}.py" for plot in plots]
    tables = list(dict.fromkeys(table(read) for name in names for read in tables_of(name)))
    order = plan.order("report/present", {"entries": entries}, *scripts)
    return planned(order._replace(label=files), tables=tables)


def caption_file(text):
    """The report reads each caption from a file, in which it must stay plain text."""
    file = Path(".snakemake/captions").absolute() / f"{digest(text)}.rst"
    if plan.is_main_process and not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(as_restructured_text(text), encoding="utf-8")
    return str(file)


def reported(file):
    """The report sorts groups and labels, so their numbers put the paper first, in its order."""
    name, kind = Path(file).stem, {".png": "figure", ".html": "table"}.get(Path(file).suffix)
    if not kind:
        return file
    entry = CATALOGUE[name]
    category, label = entry["group"], f"{name}: {kind}"
    if entry.get("paper", "").lower().startswith(kind):
        place = [other for other in CATALOGUE if "paper" in CATALOGUE[other]].index(name) + 1
        category, label = "1. As in the paper", f"{place:02}. {entry['paper']}"
    caption = caption_file(entry["caption"])
    return report(file, caption=caption, category=category, labels={"result": label})


def process_figure(wildcards):
    name, declared = wildcards.process, SAMPLERS[TARGETS[f"processes/{wildcards.process}"][0]]
    options = declared.figure | {"scanned": next(iter(declared.arguments["scan"]), "")}
    try:
        reference = files_read(options["reference"]) if "reference" in options else []
    except ValueError as error:
        sys.exit(f"error in the config: {declared.place}.figure.reference: {error}")
    arguments = {"entries": {name: {"plot": "process", "options": options}}}
    script = ROOT / "scripts" / "figures" / "process.py"
    return run("report/present", arguments, script, *reference, tables=[table(f"processes/{name}")])
