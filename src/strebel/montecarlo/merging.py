"""One estimate from several of the same integral."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from strebel.montecarlo.diagnostics import NO_DIGIT, bias_direction
from strebel.montecarlo.identity import same_values
from strebel.support.errors import warn_inaccurate

Estimate = Any  # that of estimate.py, whose method `merge` calls this module
_DISAGREEING = 5  # errors


def merged(parts: Sequence[Estimate]) -> Estimate:
    """Each counts by its samples, since weights from the errors would favour low values.

    Statistical errors add in squares. The truncation is the same in all, so its error stays.
    """
    seeds = _seeds(parts)
    total = sum(part.samples for part in parts)
    shares = np.array([part.samples / total for part in parts])

    def mean(values: list[Any], power: int = 1) -> Any:
        return np.tensordot(shares**power, values, 1)

    value, shift, audit_error, systematic = (
        mean([getattr(part, name) for part in parts])
        for name in ("value", "audit_shift", "audit_error", "systematic_error")
    )
    statistical = [share * _statistical(part) for share, part in zip(shares, parts, strict=True)]
    covariance = mean([part.covariance - _shared(part) for part in parts], 2)
    arrays = {"value": value, "audit_shift": shift, "audit_error": audit_error}
    arrays |= {"systematic_error": systematic, "error": np.hypot.reduce([systematic, *statistical])}
    found = replace(parts[0], **{name: _plain(array) for name, array in arrays.items()})
    effective = np.array([part.effective_samples for part in parts])
    found = replace(
        found,
        covariance=_plain(covariance + _shared(found)),
        samples=total,
        failed=sum(part.failed for part in parts),
        failed_audits=sum(part.failed_audits for part in parts),
        effective_samples=float(1 / (shares**2 / effective).sum()) if effective.all() else 0.0,
        largest_weight=float((shares * [part.largest_weight for part in parts]).max()),
        seed=tuple(seeds),
        version=", ".join(sorted({name for part in parts for name in part.version.split(", ")})),
    ).doubted(_doubts(parts))
    if found.doubts:
        warn_inaccurate(f"the error bar cannot be trusted: {'; '.join(found.doubts)}")
    return found


def _seeds(parts: Sequence[Estimate]) -> list[int]:
    seeds: list[int] = []
    for part in parts:
        if (part.integral, np.shape(part.value)) != (parts[0].integral, np.shape(parts[0].value)):
            raise ValueError(
                f"the estimates are of different integrals: {parts[0].integral} and {part.integral}"
            )
        if not same_values(part.probes, parts[0].probes):
            raise ValueError(
                f"the estimates are of different integrals: both are named {part.integral}, but "
                "their integrands have other values"
            )
        if part.seed is None:
            raise ValueError(
                "an estimate with no seed does not merge: it comes from a quadrature, or from "
                "stored samples, whose files load_samples joins"
            )
        seeds += part.seed if isinstance(part.seed, tuple) else [part.seed]
    for seed in seeds:
        if seeds.count(seed) > 1:
            raise ValueError(f"two estimates have the seed {seed}, so they share their samples")
    return seeds


def _doubts(parts: Sequence[Estimate]) -> list[str]:
    doubts = [doubt for part in parts for doubt in part.doubts if doubt != NO_DIGIT]
    for one, other in combinations(parts, 2):
        if np.any(
            np.abs(one.value - other.value) > _DISAGREEING * np.hypot(one.error, other.error)
        ):
            doubts.append(f"the merged estimates differ by more than {_DISAGREEING} errors")
    return list(dict.fromkeys(doubts))


def _statistical(part: Estimate) -> Any:
    error, systematic = part.error, part.systematic_error
    return np.sqrt(np.maximum(error - systematic, 0)) * np.sqrt(error + systematic)


def _shared(part: Estimate) -> Any:
    """Return the share of the covariance that is systematic."""
    bias = part.systematic_error * bias_direction(part.value, part.audit_shift)
    return np.multiply.outer(bias, np.conj(bias))


def _plain(array: Any) -> Any:
    return array if np.ndim(array) else np.asarray(array).item()
