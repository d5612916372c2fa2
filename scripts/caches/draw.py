"""Learn the proposal of one integral, or draw and solve one chunk of its samples."""

from importlib import import_module
from pathlib import Path
from typing import Any

from strebel.montecarlo.chart import sample_chunk
from strebel.workflow.command_line import call_with_flags

TYPICAL = 2**17  # samples, for which a process with no `pilot` gets one


def main(
    module: str,
    arguments: dict[str, Any],
    seed: list[int],
    pilot: int | None,
    file: Path,
    samples: int = 0,
    proposal: tuple[Path, ...] = (),
) -> None:
    """With `samples`, the file is a chunk, and its name is its number."""
    sampler = import_module(f"strebel.amplitudes.{module}").sampler(**arguments)
    if not hasattr(sampler, "chart"):  # it needs no pilot, and is its own chart
        proposal, pilot = (), None
    if not proposal and pilot is not None:
        proposal = (sampler.pilot(pilot or sampler.pilot_size(TYPICAL), [*seed, 0]),)
    if not samples:
        proposal[0].save(file)
        return
    chart = sampler.chart(*proposal) if proposal else sampler
    sample_chunk(chart, samples, [*seed, 1 + int(file.stem)]).save(file, origin=file.parent.name)


if __name__ == "__main__":
    call_with_flags(main)
