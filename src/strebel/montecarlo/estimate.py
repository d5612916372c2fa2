"""An estimate of an integral, and the parts of its error."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.montecarlo.diagnostics import NO_DIGIT, Sizes, bias_direction
from strebel.montecarlo.merging import merged
from strebel.support.errors import warn_inaccurate

_BY_ENTRY = "value", "error", "systematic_error", "audit_shift", "audit_error"


@cache
def _release() -> str:
    return metadata.version("strebel")


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """An integral or an amplitude, with its error and any reasons to doubt that error.

    Printing it gives value(error), and the doubts.

    Attributes
    ----------
    value : float, complex or ndarray
        It has the shape of the integrand, as do the errors and `audit_shift`.
    error : float or ndarray
        The root mean square of |value − truth|. It includes `systematic_error`.
    systematic_error : float or ndarray
        The part for truncation, the depth cut and any samples that failed.
    covariance : float or ndarray
        The mean of δᵢ δⱼ*, with the shape twice.
    audit_shift, audit_error : float or ndarray
        What finer solves would add to the value, and the error of that.
    samples, failed, failed_audits : int
        The number of samples, and of those that could not be solved once, or again.
    effective_samples, largest_weight : float
        (Σw)²/Σw², and the share of the total that one sample carries at most.
    trusted : bool
        Whether there is no doubt.
    doubts : tuple of str
        Why the error may be wrong. docs/integrals.md lists them.
    integral, seed, version
        What was estimated, and how to repeat it. A merged estimate has a tuple of seeds.

    Methods
    -------
    merge(*others)
        The estimate from the samples of all, which must have different seeds.

    Examples
    --------
    >>> one, two = (strebel.c1_free_energy(2, samples=2**14, seed=seed) for seed in (1, 2))
    >>> both = one.merge(two)
    >>> both.samples, both.trusted, bool(abs(both.value - 1 / 240) < 4 * both.error)
    (32768, True, True)
    """

    value: Any
    error: Any
    systematic_error: Any
    samples: int
    failed: int
    effective_samples: float
    largest_weight: float
    trusted: bool
    doubts: tuple[str, ...]
    covariance: Any
    audit_shift: Any
    audit_error: Any
    failed_audits: int
    integral: str = ""
    seed: Any = None
    version: str = field(default_factory=_release)
    probes: Any = None  # the integrand at some fixed points, which `merge` compares

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Estimate) and all(
            np.array_equal(value, getattr(other, name))
            for name, value in vars(self).items()
            if name != "probes"
        )

    def __hash__(self) -> int:
        return hash((np.asarray(self.value).tobytes(), self.samples))

    def __getitem__(self, index: int | tuple[int, ...]) -> "Estimate":
        """Return the estimate of one entry of an array."""
        fields = {name: getattr(self, name)[index].item() for name in _BY_ENTRY}
        entry = replace(self, covariance=fields["error"] ** 2, **fields)
        if NO_DIGIT in self.doubts and has_digits(entry):
            entry = entry.doubted([doubt for doubt in self.doubts if doubt != NO_DIGIT])
        return replace(entry, integral=f"{self.integral}[{index}]")

    def reshaped(self, shape: tuple[int, ...]) -> "Estimate":
        """Return the estimate of a flat array in another shape."""
        if not shape:
            return replace(self[0], integral=self.integral) if np.ndim(self.value) else self
        arrays: dict[str, Any] = {
            name: np.reshape(getattr(self, name), shape) for name in _BY_ENTRY
        }
        return replace(self, covariance=np.reshape(self.covariance, shape * 2), **arrays)

    def doubted(self, doubts: Sequence[str]) -> "Estimate":
        return replace(self, doubts=tuple(doubts), trusted=not doubts)

    def merge(self, *others: "Estimate") -> "Estimate":
        """Return the estimate from the samples of all, which must have different seeds."""
        for other in others:
            if not isinstance(other, Estimate):
                raise ValueError(f"only estimates merge, and not {other!r}")
        found = merged(parts := [self, *others])
        return significant(found) if any(NO_DIGIT in part.doubts for part in parts) else found

    def __str__(self) -> str:
        texts = np.vectorize(bracketed, otypes=[object])(self.value, self.error)
        shown = np.array2string(np.asarray(texts), separator=", ", formatter={"all": str})
        return shown + (f", doubtful: {'; '.join(self.doubts)}" if self.doubts else "")

    def __repr__(self) -> str:
        return f"<Estimate from {self.samples} points: {self}>"


def has_digits(estimate: Estimate) -> bool:
    return bool(np.all(3 * estimate.error <= np.abs(estimate.value)))


def significant(estimate: Estimate) -> Estimate:
    """Doubt an amplitude that is only noise."""
    if has_digits(estimate):
        return estimate
    if estimate.trusted:  # or else it has had its warning
        warn_inaccurate(NO_DIGIT)
    return estimate.doubted([*estimate.doubts, NO_DIGIT])


class Audit(NamedTuple):
    """What a finer evaluation of some samples changes in the integral."""

    shift: Any = 0.0
    error: Any = 0.0
    failed: int = 0


_NO_AUDIT = Audit()


def bracketed(value: complex, error: float) -> str:
    """Write value(error), with two digits of the error.

    >>> bracketed(24.33431, 0.0061), bracketed(8.0652e-31, 1.8e-33), bracketed(0.5 - 2j, 0.13)
    ('24.3343(61)', '8.065(18)e-31', '0.50(13) - 2.00(13)i')
    """
    if isinstance(value, complex):
        sign = "-" if value.imag < 0 else "+"
        return f"{bracketed(value.real, error)} {sign} {bracketed(abs(value.imag), error)}i"
    if not (0 < error < np.inf and np.isfinite(value)):
        return f"{value:.12g}({error:g})"
    leading, last = (int(f"{x:.1e}".split("e")[1]) for x in (max(abs(value), error), error))
    exponent = 0 if -2 <= leading <= 5 and last <= 1 else leading
    digits = f"{value / 10.0**exponent:.{exponent - last + 1}f}({error / 10.0 ** (last - 1):.0f})"
    return f"{digits}e{exponent}" if exponent else digits


def make_estimate(
    value: Any,
    terms: NDArray | Sizes,
    *,
    deviations: NDArray | None = None,
    bias: Any = 0.0,
    audit: Audit = _NO_AUDIT,
    doubts: Sequence[str] = (),
    integral: str = "",
) -> Estimate:
    """Put the errors together, and warn of any doubt.

    `terms` has a row for each sample, which is not finite where that failed. The squares of the
    rows of `deviations` sum to the statistical variance. `bias` bounds what the audit cannot see.
    """
    shape, value = np.shape(value), np.ravel(value)
    sizes = terms if isinstance(terms, Sizes) else Sizes.of(terms)
    if sizes.failed:
        doubts = [f"{sizes.failed} of {sizes.samples} samples could not be evaluated", *doubts]
    if audit.failed:
        doubts = [f"{audit.failed} of the audited samples could not be solved again", *doubts]
    if doubts:
        warn_inaccurate(f"the error bar cannot be trusted: {'; '.join(doubts)}")

    # A failed sample enters the sum as zero, and the error as if it had been the largest.
    lost = sizes.failed * (sizes.heaviest[0] / sizes.samples)
    shift, audit_error = (np.ravel(part) + np.zeros(len(value)) for part in audit[:2])
    systematic = np.abs(shift) + audit_error + np.ravel(bias) + lost
    parts = [systematic * bias_direction(value, shift), *(() if deviations is None else deviations)]
    rows = np.array([np.ravel(part) for part in parts])
    with np.errstate(over="ignore", invalid="ignore"):
        covariance = rows.T @ rows.conj()
    real = not value.imag.any()

    def shaped(array: NDArray, copies: int = 1) -> Any:
        array = (array.real if real else array).reshape(shape * copies)
        return array if shape else array.item()

    return Estimate(
        value=shaped(value),
        error=shaped(np.hypot.reduce(np.abs(rows))),
        systematic_error=shaped(systematic),
        samples=sizes.samples,
        failed=sizes.failed,
        effective_samples=sizes.effective_samples,
        largest_weight=sizes.largest_share,
        trusted=not doubts,
        doubts=tuple(doubts),
        covariance=shaped(covariance, 2),
        audit_shift=shaped(shift),
        audit_error=shaped(audit_error),
        failed_audits=audit.failed,
        integral=integral,
    )
