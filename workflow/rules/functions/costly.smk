# The jobs whose files have their keys in their paths.


def torus_order(method):
    unused = ["smallest_ratio"] + ["summary_edge"] * (method == "spectral")
    grid = without(settings["torus_measure"], *unused)
    return plan.order("caches/torus_chunk", {"method": method, "grid": grid})


def torus_chunks(method):
    grid = settings["torus_measure"]
    side = (grid["sites"] // 2 - 3 * grid["shortest_edge"]) // grid["step"] + 1
    starts = range(0, side * (side + 1) // 2, grid["chunk_points"])
    folder = f"results/cache/torus_{method}/{torus_order(method).key}"
    return [f"{folder}/{chunk}.npz" for chunk in range(len(starts))]


def costly(order, key, wildcards, files, **ticket):
    """Return the command of a job whose file has its key in its path."""
    if key != wildcards.key:
        sys.exit("error: the config or the code was edited after the run was planned")
    return order.command(files, costly=files["file"], **ticket)


def torus_command(wildcards, output):
    order = torus_order(wildcards.method)
    return costly(order, order.key, wildcards, dict(output))


def pilot_command(wildcards, output):
    name = wildcards.sampler
    return costly(sampling.pilot(name), sampling.pilot_key(name), wildcards, dict(output))


def chunk_command(wildcards, input, output):
    name, files = wildcards.sampler, {"proposal": list(input), "file": output.file}
    return costly(
        sampling.chunk(name), sampling.chunk_key(name), wildcards, files, chunk=output.file
    )


def proposal_of(wildcards):
    """A chunk that is there must not wait for a pilot that is not, or it would be drawn again."""
    files = sampling.proposal(wildcards.sampler, int(wildcards.chunk))
    chunk = f"{sampling.folder(wildcards.sampler)}/{wildcards.chunk}.npz"
    if plan.on_disk(chunk).exists():
        return [ancient(file) for file in files if plan.on_disk(file).exists()]
    return files


def listing_command(delete):
    """The script gets each key that the config could ask for, with its number of chunks."""
    used = {torus_order(way).key: len(torus_chunks(way)) for way in ("measure", "spectral")}
    for name, declared in SAMPLERS.items():
        if declared.chunks:
            used |= {sampling.pilot_key(name): 0, sampling.chunk_key(name): declared.chunks}
    order = plan.order("report/unused_files", {"used": used, "delete": delete})
    return order.command({"cache": str(plan.results() / "cache")})
