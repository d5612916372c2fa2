"""The files of each sampler, and the jobs that draw them and that make its rows."""

import json
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from strebel.amplitudes.registry import AMPLITUDES
from strebel.support.users_files import file_of
from strebel.workflow.declarations import Sampler
from strebel.workflow.fingerprint import digest, fingerprint, library_files
from strebel.workflow.plan import Order, Plan
from strebel.workflow.process_arguments import rows_of
from strebel.workflow.users_code import files_read

_FOLDER = "results/cache/moduli"


class Sampling:
    def __init__(self, plan: Plan, samplers: Mapping[str, Sampler]) -> None:
        self.plan, self.samplers = plan, samplers
        self._code, self.pilot_key = cache(self._find_code), cache(self._pilot_key)

    def chunks(self, name: str) -> list[str]:
        return [f"{self.folder(name)}/{number}.npz" for number in range(self.samplers[name].chunks)]

    def folder(self, name: str) -> str:
        return f"{_FOLDER}/{name}/{self.chunk_key(name)}"

    def proposal(self, name: str, chunk: int) -> list[str]:
        """The first chunk runs the pilot itself, so that one chunk is one job."""
        sampler = self.samplers[name]
        if not (sampler.proposal or (chunk and sampler.pilot is not None)):
            return []
        owner = sampler.proposal or name
        return [f"{_FOLDER}/{owner}.{self.pilot_key(owner)}.proposal.npz"]

    def pilot(self, name: str) -> Order:
        sampler = self.samplers[name]
        arguments: dict[str, Any] = {"module": sampler.module, "arguments": sampler.arguments}
        # Seeds follow from parameters alone, so results do not depend on the order of the jobs.
        arguments |= {"seed": [sampler.seed, *name.encode()], "pilot": sampler.pilot}
        return self.plan.order("caches/draw", arguments, *self._code(name)[0])

    def chunk(self, name: str) -> Order:
        order, samples = self.pilot(name), self.samplers[name].chunk_samples
        return order._replace(arguments={**order.arguments, "samples": samples})

    def chunk_key(self, name: str) -> str:
        sampler = self.samplers[name]
        pilots = [self.pilot_key(owner) for owner in (name, sampler.proposal) if owner]
        return digest([pilots, sampler.chunk_samples])

    def rows(self, names: Iterable[str]) -> tuple[Order, list[str]]:
        """Return the job that makes the rows of these samplers, and the chunks that it reads."""
        parts, sources, chunks = [], list[str | Path](), list[str]()
        for name in names:
            sampler = self.samplers[name]
            needed = [name, *sampler.also] * bool(sampler.chunk_samples)
            if not all(self.samplers[other].chunks for other in needed):
                continue
            module, _, function = sampler.rows.rpartition(".")
            module = f"strebel.checks.integrals.{module or 'amplitude_rows'}"
            arguments = sampler.settings | ({"label": sampler.label} if sampler.label else {})
            arguments |= {"declared": sampler.arguments} if sampler.is_process else {}
            columns = {"route": sampler.route, "ceiling": sampler.ceiling}
            columns["declaration"] = sampler.label if name.startswith("processes/") else name
            part: dict[str, Any] = {"module": module, "function": function, "arguments": arguments}
            parts.append(part | {"columns": columns, "keys": list(map(self.chunk_key, needed))})
            sources += [module, *self._code(name)[0]]
            chunks += [file for other in needed for file in self.chunks(other)]
        order = self.plan.order("tables/amplitude", {"parts": parts}, *dict.fromkeys(sources))
        return order, list(dict.fromkeys(chunks))

    def _pilot_key(self, name: str) -> str:
        order = self.pilot(name)
        return digest([order.code, {**order.arguments, "arguments": self._code(name)[1]}])

    def _find_code(self, name: str) -> tuple[list[str | Path], str]:
        """Return a sampler's sources, and its arguments with each file named by its content.

        Bad arguments end the run here, while it is planned.
        """
        sampler = self.samplers[name]
        sources: list[str | Path] = [f"strebel.amplitudes.{sampler.module}"]
        process, text = sampler.arguments, json.dumps(sampler.arguments, sort_keys=True)
        if not sampler.is_process:
            return sources, text
        amplitude = AMPLITUDES[process["amplitude"]]
        sources.append(f"strebel.amplitudes.{amplitude.module}")
        places = process["scan"].get(amplitude.place) or [process["fixed"].get(amplitude.place)]
        try:
            for place in dict.fromkeys(filter(None, places)):
                files = files_read(place, rows_of(process, amplitude.place, place))
                sources += [*files, *library_files("theories")]
                content = f"{fingerprint(*files)}/{file_of(place).name}:{place.rpartition(':')[2]}"
                text = text.replace(json.dumps(place), json.dumps(content))
            if self.plan.is_main_process and not any(places):
                from strebel.amplitudes.processes import Process  # it loads NumPy

                Process(**process).backgrounds()
        except ValueError as error:
            raise SystemExit(f"error in the config: {sampler.place}: {error}") from None
        return list(dict.fromkeys(sources)), text
