"""The known values of the integrals over ribbon graphs."""

from math import factorial, gamma, pi, prod

# ∫ λ₁^(3g−3) over M_g: Faber, "Algorithms for computing intersection numbers" (1999).
FABER = {2: 1 / 2880, 3: 1 / 90720, 4: 1 / 113400, 5: 31 / 680400}
# v₄: an independent code, with its rounding; Belopolsky (1995) has 72.39. v₅: Moeller (2007).
CONTACT_TERMS = {4: (72.390279, 5e-7), 5: (9.924 * 120, 0.008 * 120)}
# Collier, Eberhardt, Mühlmann and Rodriguez (2024): 43a³/17280 − a/5760, with a = (c − 13)/24.
MINIMAL_STRING_VOLUME = 31 / 138240
# D'Hoker, Green, Pioline and Russo (2015).
MEAN_PHI = {2: 3 / 2}


def exact_virasoro_shapiro(e12: float, e13: float) -> float:
    return pi * prod(_ratio(1 + e / 2) for e in (e12, e13, -4 - e12 - e13))


def exact_dotsenko_fateev(a: float, b: float, rho: float, moving: int) -> float:
    """Return ∫ ∏|z|^2a |1 − z|^2b ∏|z_i − z_j|^4ρ over that many points."""
    factors = (
        _ratio((j + 1) * rho)
        * _ratio(1 + a + j * rho)
        * _ratio(1 + b + j * rho)
        * _ratio(-1 - a - b - (moving - 1 + j) * rho)
        / _ratio(rho)
        for j in range(moving)
    )
    return pi**moving * factorial(moving) * prod(factors)


def _ratio(x: float) -> float:
    return gamma(x) / gamma(1 - x)
