"""What the workflow samples: our amplitudes, from workflow/amplitudes.yaml, and the `processes`.

Every cluster job loads this again, so nothing here may import NumPy.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from strebel.amplitudes.registry import AMPLITUDES
from strebel.support.errors import require_known
from strebel.support.users_files import checked_place
from strebel.text.yaml_text import read_yaml
from strebel.workflow.process_arguments import read_arguments, rows_of
from strebel.workflow.settings import Settings, check_of

Block = dict[str, Any]
_SCANS = {"energies": "energy", "radii": "radius"}  # the sizes that are scans
_FIGURE = "x_label", "y_label", "reference"


@dataclass(frozen=True)
class Sampler:
    """workflow/amplitudes.yaml explains the fields that it shares with this."""

    place: str  # in the config
    target: str
    seed: int
    module: str = "processes"
    arguments: Block = field(default_factory=dict)
    rows: str = "process_rows.process"
    settings: Block = field(default_factory=dict)
    label: str = ""
    route: str = "plumbing"
    ceiling: str = ""
    also: tuple[str, ...] = ()
    proposal: str = ""
    seconds: float = 2e-4
    pilot: int | None = None  # 0 is a size that suits the space, and None is no pilot
    chunks: int = 0
    chunk_samples: int = 0  # 0 if its rows need no samples
    figure: Block = field(default_factory=dict)

    @property
    def is_process(self) -> bool:
        return self.module == "processes"

    @property
    def points(self) -> int:
        return max(map(len, self.arguments.get("scan", {}).values()), default=1)


def declarations(root: Path, settings: Settings) -> dict[str, Sampler]:
    found = {
        name: _our_sampler(name, block, settings[check_of(block)])
        for name, block in read_yaml(root / "workflow" / "amplitudes.yaml").items()
    }
    for name, block in settings["processes"].items():
        try:
            found |= _users_samplers(name, {"seed": settings["amplitudes"]["seed"]} | block)
        except ValueError as error:
            raise ValueError(f"processes.{name}: {error}") from None
    return found


def _our_sampler(name: str, block: Block, check: Settings) -> Sampler:
    sizes, arguments = dict(check["samplers"].get(name, {})), dict(block.get("arguments", {}))
    fields = {key: block[key] for key in block.keys() & Sampler.__annotations__.keys()}
    fields["settings"] = {key: (check | arguments)[key] for key in block.get("settings", [])}
    fields["ceiling"] = next(iter(block["ceilings"]))
    if "amplitude" in block:
        scans = {_SCANS[key]: sizes.pop(key) for key in _SCANS if key in sizes}
        arguments["scan"] = arguments.get("scan", {}) | scans
        arguments["method"] = "sampler" if sizes else "quadrature"
        arguments = read_arguments(block["amplitude"], arguments)
        fields["route"] = "plumbing" if sizes else "quadrature"
    else:
        arguments |= {"tolerance": sizes.pop("tolerance")} if "tolerance" in sizes else {}
        arguments |= {key: check[key] for key in block.get("sampled_with", [])}
        fields = {"route": "ribbon graphs", "seconds": 2e-3} | fields
    place = f"{check_of(block)}.samplers.{name}"
    fields["arguments"] = arguments
    return Sampler(place, seed=check["seed"], **fields, **sizes)


def _users_samplers(name: str, block: Block) -> dict[str, Sampler]:
    """Each genus of a scan is another moduli space, and so has a sampler of its own."""
    if not re.fullmatch(r"[A-Za-z0-9][\w-]*", name, re.ASCII):
        raise ValueError("a name may have only letters, digits, _ and -")
    if not (amplitude := block.pop("amplitude", None)):
        raise ValueError(f"the key amplitude is missing; choose from {', '.join(AMPLITUDES)}")
    defaults = {"pilot": 0, "chunks": 1, "chunk_samples": 65536, "seed": 0}
    fields = {key: block.pop(key, default) for key, default in defaults.items()}
    figure = _checked_figure(block.pop("figure", None) or {})
    arguments = read_arguments(amplitude, block)
    if arguments["method"] == "quadrature":
        fields = {"seed": 0, "route": "quadrature"}
    fields |= {"arguments": arguments, "label": name, "figure": figure}
    whole = Sampler(f"processes.{name}", f"processes/{name}", **fields)
    return {
        f"{whole.target}.g{genus}": replace(whole, arguments=rows_of(arguments, "genus", genus))
        for genus in arguments["scan"].get("genus", [])
    } or {whole.target: whole}


def _checked_figure(figure: Any) -> Block:
    if not isinstance(figure, Mapping):
        raise ValueError(f"figure must be a block with the keys {', '.join(_FIGURE)}")
    for key in figure:
        require_known("key of figure", key, _FIGURE)
    return {
        key: checked_place(value, key) if key == "reference" else str(value)
        for key, value in figure.items()
        if value is not None
    }
