"""`strebel amplitude`: the S-matrix of the c = 1 string, or its free energy."""

import json
import sys
import warnings
from argparse import Namespace
from typing import Any

import numpy as np

from strebel.amplitudes.c1_scattering import c1_amplitude
from strebel.amplitudes.c1_vacuum import c1_free_energy
from strebel.montecarlo.estimate import Estimate, bracketed
from strebel.support.errors import AccuracyWarning
from strebel.text.numbers import parse_complex_list

Report = tuple[dict[str, Any], list[str], Estimate]


def amplitude_command(arguments: Namespace) -> None:
    scatters = (arguments.incoming, arguments.outgoing) != (None, None)
    if scatters and (None in (arguments.incoming, arguments.outgoing) or arguments.radius):
        raise ValueError("give both --incoming and --outgoing, or else --radius")
    if not float(arguments.samples).is_integer():
        raise ValueError(f"--samples must be a whole number, not {arguments.samples:g}")
    options = {"samples": int(arguments.samples), "seed": arguments.seed}
    options |= {"workers": arguments.workers, "target_error": arguments.target_error}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        record, labels, estimate = (_scattering if scatters else _vacuum)(arguments, options)
    if arguments.json:
        names = "error", "systematic_error", "samples", "trusted", "doubts", "seed", "version"
        print(json.dumps(record | {n: np.asarray(getattr(estimate, n)).tolist() for n in names}))
    else:
        pairs = zip(np.ravel(estimate.value).tolist(), np.ravel(estimate.error), strict=True)
        for label, (value, error) in zip(labels, pairs, strict=True):
            print(f"{label} = {bracketed(value, error)}")
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"strebel: warning: {message}", file=sys.stderr)


def _scattering(arguments: Namespace, options: dict[str, Any]) -> Report:
    incoming, outgoing = map(parse_complex_list, (arguments.incoming, arguments.outgoing))
    genus = arguments.genus or 0
    estimate = c1_amplitude(incoming, outgoing, genus, **options)
    record = {"genus": genus, "incoming": _pairs(incoming), "outgoing": _pairs(outgoing)}
    label = f"mu^{2 * genus - 2 + len(incoming) + len(outgoing)} A"
    return record | {"value": _pairs(estimate.value)}, [label], estimate


def _vacuum(arguments: Namespace, options: dict[str, Any]) -> Report:
    radii = np.real_if_close(parse_complex_list(arguments.radius or "1")).tolist()
    genus = 2 if arguments.genus is None else arguments.genus
    radius = radii[0] if len(radii) == 1 else radii
    estimate = c1_free_energy(genus, radius, **options)
    record = {"genus": genus, "radius": radius, "value": np.asarray(estimate.value).tolist()}
    return record, [f"mu^{2 * genus - 2} log Z(R = {own:g})" for own in radii], estimate


def _pairs(numbers: Any) -> list:
    return np.stack([np.real(numbers), np.imag(numbers)], axis=-1).tolist()
