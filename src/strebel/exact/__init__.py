"""The known values of the amplitudes, under the same names and with the same arguments.

Nothing here knows of a worldsheet. Where no value is known, a function raises `ValueError`.
"""

from strebel.exact.c1_string import c1_amplitude, c1_free_energy

__all__ = ["c1_amplitude", "c1_free_energy"]
